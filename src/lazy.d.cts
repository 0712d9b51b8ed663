export function yamlReader(): Pick<typeof import('yaml'), 'Composer' | 'Lexer' | 'Parser'>;
export function dotenv(): Pick<typeof import('dotenv'), 'parse'>;
