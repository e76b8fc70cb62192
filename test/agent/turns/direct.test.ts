import { describe } from 'vitest';
import { toolCases } from './tool-cases.ts';
import { turnCases } from './turn-cases.ts';

const scene = turnCases(({ env }) => ({ env }));
describe('tools', () => toolCases(scene));
