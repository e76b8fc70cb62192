import { z } from 'zod';
import type { ToolSchema } from '../../lib/models/model.ts';
import type { ToolContext } from './tool.ts';
import { permittedTools } from './toolbox.ts';

/** Code checks these anyway. They cost tokens at every step, and local servers choke on them as a grammar. */
const UNSAID = ['$schema', 'pattern', 'minLength', 'maxLength', 'minItems', 'maxItems'];

/** The tools that a turn may use, as a model is told of them. */
export function offeredTools(context: ToolContext): ToolSchema[] {
  return permittedTools(context).map(({ name, description, schema, watchFields = [] }) => {
    const unsaid = new Set([...UNSAID, ...(context.wording.watches ? [] : watchFields)]);
    const json = JSON.stringify(z.toJSONSchema(schema, { io: 'input' }), (key, value) =>
      unsaid.has(key) || Math.abs(value) === Number.MAX_SAFE_INTEGER ? undefined : value,
    );
    return { name, description, parameters: JSON.parse(json) };
  });
}
