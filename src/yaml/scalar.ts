import type { Document, Scalar, ScalarTag } from 'yaml';

export const CORE_TAG = 'tag:yaml.org,2002:';

/** What a scalar means, with integers exact. `undefined` if a core tag such as `!!int` does not fit the text. */
export function scalarValue({ value, source, tag }: Scalar.Parsed, document: Document.Parsed): unknown {
  if (typeof value === 'number')
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? exact(value, source, tag, document) : value;
  if (tag === undefined) return value;
  if (tag === `${CORE_TAG}binary`) return Buffer.from(value as Uint8Array);
  if (typeof value !== 'string' || !/^tag:yaml.org,2002:(?:int|float|bool|null|map|seq|set|omap|pairs)$/.test(tag)) {
    return typeof value === 'symbol' ? source : value;
  }
  return tag === `${CORE_TAG}float` && /^[-+]?\d+$/.test(value) ? Number(value) : undefined;
}

function exact(rounded: number, text: string, tag: string | undefined, document: Document.Parsed): unknown {
  return tag === `${CORE_TAG}float` ? rounded : unquotedValue(text, document);
}

/** What `text` means without quotes or a tag, under the document's YAML version. */
export function unquotedValue(text: string, { schema }: Document.Parsed): unknown {
  const tag = schema.tags.find((each): each is ScalarTag => each.default === true && each.test?.test(text) === true);
  if (!tag) return text;
  const resolved = tag.resolve(text, () => undefined, { intAsBigInt: true });
  const value = typeof resolved === 'object' && resolved !== null && 'value' in resolved ? resolved.value : resolved;
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
