import { vi } from 'vitest';

// Files that share a worker share the libraries that it has loaded, but none of the project's own state.
vi.resetModules();
vi.useRealTimers();
