// Runs the loading tests again with their files in the `embedded` option.
import { beforeEach } from 'vitest';
import { embedFilesOf } from './jail.js';

beforeEach((context) => embedFilesOf(context));
