export function yamlReader(): Pick<typeof import('yaml'), 'Composer' | 'Lexer' | 'Parser'>;
