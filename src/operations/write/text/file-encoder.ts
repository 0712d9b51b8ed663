import { decode, decodeAs, type Decoded } from '#core';

/** Returns the reverse of `decode` for one file. It gives undefined for text that the encoding cannot hold. */
export function createEncoder({ encoding, hasBom }: Decoded): (text: string) => Buffer | undefined {
  let table: Map<string, Buffer> | undefined;
  return (content) => {
    const text = hasBom ? `\uFEFF${content}` : content;
    if (!text.isWellFormed()) return undefined;
    if (encoding === 'utf-8') return Buffer.from(text);
    if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le');
    if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
    table ??= reverseTable(encoding);
    const pieces = Array.from(text, (char) => table?.get(char));
    if (pieces.includes(undefined)) return undefined;
    const bytes = Buffer.concat(pieces as Buffer[]);
    // Legacy bytes that happen to be valid UTF-8 would be read as that.
    return decode(bytes, encoding, [], { kind: 'file' }).text === content ? bytes : undefined;
  };
}

// Node decodes legacy encodings but does not encode them. Their characters have one or two bytes.
function reverseTable(encoding: string): Map<string, Buffer> {
  const table = new Map<string, Buffer>();
  const learn = (...bytes: number[]): boolean => {
    const char = decodeAs(encoding, Buffer.from(bytes), false);
    const isChar = char.length === 1 && char !== '\uFFFD';
    if (isChar && !table.has(char)) table.set(char, Buffer.from(bytes));
    return isChar;
  };
  const leads = Array.from({ length: 255 }, (_, index) => index + 1).filter((byte) => !learn(byte));
  for (const lead of leads) for (let byte = 0x40; byte <= 0xff; byte++) learn(lead, byte);
  return table;
}
