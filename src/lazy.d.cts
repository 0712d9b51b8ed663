export function yamlReader(): Pick<typeof import('yaml'), 'Composer' | 'Lexer' | 'Parser'>;
export function dotenv(): Pick<typeof import('dotenv'), 'parse'>;
export function yamlWriter(): Pick<typeof import('yaml'), 'Document' | 'Pair' | 'Scalar' | 'YAMLMap' | 'YAMLSeq'>;
