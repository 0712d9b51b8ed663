// The option `inherit`: a mapping with the key `inherit: path/to/node` extends another node of the same section.
export * from './inherit.js';
