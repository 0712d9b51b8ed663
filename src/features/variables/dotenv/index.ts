export * from './dotenv.js';
