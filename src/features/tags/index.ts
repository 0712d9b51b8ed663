export * from './apply-tags.js';
