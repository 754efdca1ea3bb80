/** Reads the versioned JSON that we store: in executables, in saved results and in plans for a cluster. */
import * as v from 'valibot';

/** `refuse` gets a fault that completes a sentence about the file, such as "is damaged (not JSON)". */
export function parseStored<Schema extends v.GenericSchema>(
  text: string,
  version: number,
  schema: Schema,
  refuse: (fault: string) => never,
): v.InferOutput<Schema> {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    refuse('is damaged (not JSON)');
  }
  if (!v.is(v.object({ version: v.pipe(v.number(), v.integer(), v.minValue(1)) }), data)) {
    refuse('is damaged (no version)');
  }
  if (data.version !== version) {
    const age = data.version > version ? 'a later' : 'an earlier';
    refuse(`comes from ${age} Flophouse (format ${data.version}, and this one reads ${version})`);
  }
  const result = v.safeParse(schema, data, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  return refuse(`is damaged (${v.getDotPath(issue)}: ${issue.message.slice(0, 200)})`);
}
