import { emptyMap, isBlank, type Node, printPath, type SectionLayers, type Settings, toNode } from '#core';
import type { SectionSchema } from '#features/schema';
import { loadSchema } from '#on-demand';
import { fromOutsideText, fromTextAs, wantedTypes } from '../../common/from-text.js';
import { dirname } from '../../platform/host/path.js';
import type { Spot } from './matcher.js';
import type { VariableReport } from './variable-report.js';
import type { Variable } from './variable.js';

/** Turns the content of a variable into a node, of the type that its key in one section needs. */
export class VariableReader {
  /** `report` gets the files that are read, and the variables that set nothing. */
  constructor(
    private readonly settings: Settings,
    private readonly layers: SectionLayers,
    private readonly schema: SectionSchema | undefined,
    private readonly report: VariableReport,
  ) {}

  /** Undefined if the variable sets nothing. */
  read(variable: Variable, spot: Spot): Node | undefined {
    const { content, origin, isServiceLink } = variable;
    const { keys, shape, model } = spot;
    if (typeof content !== 'string' && !('file' in content)) {
      if ('failure' in content) throw content.failure;
      const { limits } = this.settings;
      return toNode(content.data, { origin, limits, keys, patches: true, marks: { isSecret: variable.secrecy?.() } });
    }
    // Kubernetes sets `DB_PORT` to a URL for a service called db, which is not meant for a port or a number.
    if (isServiceLink && (wantedTypes({ shape, below: model })[0] !== 'string' || /port$/i.test(String(keys.at(-1)))))
      return void this.report.outcomes.record(origin, { kind: 'service link' });
    const node =
      typeof content === 'string'
        ? this.readText(content, variable, spot)
        : this.readFile(content.file, variable, spot);
    if (node) return node;
    if (!variable.isOutranked) this.report.empty.set(printPath(keys), origin);
    return void this.report.outcomes.record(origin, { kind: 'empty' });
  }

  private readFile(file: string, variable: Variable, spot: Spot): Node | undefined {
    if (file === '') return undefined;
    const text = this.report.set.values.readSecret(file, spot.keys, variable.origin);
    if (text !== '') this.report.files.add(file);
    if (variable.origin.kind === 'secret') this.report.directories.add(dirname(file));
    return this.readText(text, { ...variable, secrecy: () => true }, spot);
  }

  private readText(text: string, { origin, secrecy, as }: Variable, spot: Spot): Node | undefined {
    const isSecret = secrecy?.();
    const { keys, shape, model } = spot;
    if (text !== '' && origin.file) this.report.files.add(origin.file);
    if (as) return fromTextAs(as, text, { keys, origin, limits: this.settings.limits, isSecret });
    const isMapping = keys.length === 1 && !model && !shape?.types && this.isMapping(model);
    const below = isMapping ? emptyMap(origin) : model;
    return fromOutsideText(text, { keys, origin, shape, below, isSecret }, this.settings);
  }

  /** Whether the section is a mapping, according to a layer or the schema. An empty file counts as a mapping. */
  isMapping(tree: Node | undefined): boolean {
    const { schema, layers } = this;
    if (tree && !(isBlank(tree) && schema)) return tree.kind === 'map';
    if (schema?.shape?.types) return schema.shape.takes('object');
    return (
      (!tree && layers.files.length > 0) || (schema !== undefined && !schema.shape && loadSchema().takesMapping(schema))
    );
  }
}
