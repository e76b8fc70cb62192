import { turnCases } from './turn-cases.ts';

turnCases(({ env }) => ({ env }));
