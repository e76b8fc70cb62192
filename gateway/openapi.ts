import { z } from 'zod';
import { errorSchema } from './http/errors.ts';
import type { Route } from './http/route.ts';

type Json = Record<string, unknown>;

/** An OpenAPI 3.1 document, from the schemas that check the routes' input and type their answers. */
export function describeApi(routes: Route[]): Json {
  const named: Json = {};

  /** Moves the schemas that have an id to `components`, where every route shares them. */
  function jsonSchema(schema: z.ZodType, io: 'input' | 'output'): z.core.JSONSchema.BaseSchema {
    const text = JSON.stringify(z.toJSONSchema(z.object({ schema }), { io }));
    const { $defs, properties } = JSON.parse(text.replaceAll('#/$defs/', '#/components/schemas/'));
    Object.assign(named, $defs);
    return properties.schema;
  }

  function parameters({ path, query }: Route): Json[] {
    const { properties = {} } = query ? jsonSchema(query, 'input') : {};
    const inQuery = Object.entries(properties).map(([name, schema]) => ({ name, in: 'query', schema }));
    const id = { name: 'id', in: 'path', required: true, schema: { type: 'string' } };
    return path.includes(':id') ? [id, ...inQuery] : inQuery;
  }

  /** Generated clients cannot send a body with a GET. */
  function requestBody({ method, body }: Route): Json | undefined {
    if (!body || method === 'get') return undefined;
    return { required: true, content: { 'application/json': { schema: jsonSchema(body, 'input') } } };
  }

  function responses({ path, status = 200, answer, events }: Route): Json {
    const content: Json = {};
    if (answer) {
      const schema = jsonSchema(answer, 'output');
      content[schema.type === 'string' ? 'text/plain' : 'application/json'] = { schema };
    }
    if (events) content['text/event-stream'] = { schema: jsonSchema(events, 'output') };
    const refusal = { 'application/json': { schema: jsonSchema(errorSchema(path), 'output') } };
    return {
      ...(answer || events
        ? { [status]: { description: 'Success', content } }
        : { 204: { description: 'Done' } }),
      default: { description: 'A refusal or a failure', content: refusal },
    };
  }

  const paths: Record<string, Json> = {};
  for (const route of routes) {
    const { method, summary, permission } = route;
    const path = route.path.replace(':id', '{id}');
    paths[path] = {
      ...paths[path],
      [method]: {
        summary,
        ...(permission === 'open' ? { security: [] } : { 'x-permission': permission }),
        parameters: parameters(route),
        requestBody: requestBody(route),
        responses: responses(route),
      },
    };
  }

  return {
    openapi: '3.1.0',
    info: { title: 'Wristcheck gateway', version: '1' },
    security: [{ bearer: [] }, { apiKey: [] }],
    paths,
    components: {
      schemas: named,
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        apiKey: { type: 'apiKey', in: 'header', name: 'X-Api-Key' },
      },
    },
  };
}
