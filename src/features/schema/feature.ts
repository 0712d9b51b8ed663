import type { Feature } from '#core';
import { loadSchemaReports } from '#on-demand';
import { schemasOf } from './options.js';

/** The notices about schemas. Validation itself is not a hook: see `Validator`. */
export const schemaFeature: Feature = {
  lint(pipeline, sections) {
    const schemas = schemasOf(pipeline.settings);
    const surveys = [schemas.whole, ...schemas.sections.values()].flatMap((schema) => schema?.survey ?? []);
    return [
      ...(surveys.some(({ hasMistakenMark }) => hasMistakenMark) ? loadSchemaReports().mistakenMarks(schemas) : []),
      ...(surveys.some(({ hasCatch }) => hasCatch) ? loadSchemaReports().caughtTexts(pipeline, sections) : []),
    ];
  },
};
