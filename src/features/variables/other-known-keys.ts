import { childValue, isMapping, type Keys, MAX_DEPTH } from '#core';
import { squeezed, squeezedPath } from '../../common/name-words.js';
import type { ConfigSchemas } from '../schema/options.js';

/** Keys by the path of their mapping, and then by their own squeezed name. */
type KeysByPlace = Map<string, Map<string, string>>;

/** The keys that a variable can mean although no config file has them and the schema does not name them. */
export class OtherKnownKeys {
  private readonly ofDefaults: KeysByPlace = new Map();
  private readonly ofVariables: KeysByPlace = new Map();
  private ofPaths: KeysByPlace | undefined;
  private readonly combined = new Map<string, ReadonlyMap<string, string> | undefined>();

  /** `paths` gives those that secret files and the values of sources set. */
  constructor(
    private readonly schemas: ConfigSchemas,
    private readonly paths: () => readonly Keys[],
  ) {}

  /** Records an entry that the name of a variable makes. */
  addEntry(keys: Keys): void {
    addPath(this.ofVariables, keys);
    this.combined.clear();
  }

  at(keys: Keys, isRecord: boolean, withVariables: boolean): ReadonlyMap<string, string> | undefined {
    if (!this.ofPaths) {
      this.ofPaths = new Map();
      for (const path of this.paths()) addPath(this.ofPaths, path);
    }
    if (!isRecord && this.ofPaths.size === 0) return undefined;
    const place = squeezedPath(keys);
    const id = `${withVariables} ${place}`;
    if (!this.combined.has(id)) {
      const all = new Map([
        ...((withVariables && isRecord && this.ofVariables.get(place)) || []),
        ...((keys.length > 0 && this.ofPaths.get(place)) || []),
        ...(isRecord ? this.inDefault(keys) : []),
      ]);
      this.combined.set(id, all.size > 0 ? all : undefined);
    }
    return this.combined.get(id);
  }

  /** The entries of the schema's default for a record, which may be part of the default of a mapping above it. */
  inDefault([section, ...keys]: Keys): ReadonlyMap<string, string> {
    if (section === undefined) return new Map();
    const place = squeezedPath([section, ...keys]);
    const known = this.ofDefaults.get(place);
    if (known) return known;
    let shape = this.schemas.of(String(section))?.shape;
    let value = shape?.preset?.read();
    for (const key of keys) {
      shape = shape?.child(key);
      value = shape?.preset?.read() ?? childValue(value, key);
    }
    const entries = new Map(Object.keys(isMapping(value) ? value : {}).map((key) => [squeezed(key), key]));
    this.ofDefaults.set(place, entries);
    return entries;
  }
}

function addPath(places: KeysByPlace, path: Keys): void {
  path.slice(0, MAX_DEPTH).forEach((key, depth) => {
    const place = squeezedPath(path.slice(0, depth));
    const keys = places.get(place) ?? new Map<string, string>();
    if (!keys.has(squeezed(key))) places.set(place, keys.set(squeezed(key), String(key)));
  });
}
