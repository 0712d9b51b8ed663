import { isList, isMapping, type Mapping, valueAt } from '#core';
import { type Branch, type Describe, marksOf, type ValueType } from '#features/schema';
import { typeOf } from '../../../common/shapes.js';

export function describeJsonSchema(root: Mapping): Describe {
  return (start) => {
    const parts: Mapping[] = [];
    const branches: Branch[] = [];
    const open = (part: unknown): void => {
      const schema = part === true ? {} : part;
      if (!isMapping(schema) || parts.includes(schema)) return;
      parts.push(schema);
      const inner = [schema.anyOf, schema.oneOf, schema.allOf].filter(isList).flat();
      if (typeof schema.$ref === 'string') inner.push(valueAt(root, pointerKeys(schema.$ref)));
      if (inner.length === 0 || 'type' in schema) branches.push(toBranch(schema));
      inner.forEach(open);
    };
    open(start);
    const withDefault = parts.find((part) => 'default' in part);
    return {
      branches,
      preset: withDefault && { read: () => withDefault.default, isInput: false },
      marks: () => marksOf(parts),
    };
  };
}

function toBranch(schema: Mapping): Branch {
  const { type, properties, additionalProperties, items, additionalItems } = schema;
  const values = 'const' in schema ? [schema.const] : isList(schema.enum) ? schema.enum : undefined;
  const named = [type].flat().map((each) => (each === 'integer' ? 'number' : (each as ValueType)));
  return {
    types: type === undefined ? values?.map(typeOf) : named,
    values,
    named: isMapping(properties) ? properties : undefined,
    items: isList(items) ? items : undefined,
    rest: (isList(items) ? additionalItems : items) || additionalProperties || undefined,
    isStrict: additionalProperties === false,
    option: schema,
    required: isList(schema.required) ? schema.required : undefined,
  };
}

export function pointerKeys(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}
