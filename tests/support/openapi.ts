import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';
import { parse } from 'yaml';

// Here an object may have no property but those described, so that a new one can't be forgotten.
export const spec = parse(
  readFileSync(new URL('../../docs/openapi.yaml', import.meta.url), 'utf8'),
  (_, node) => (node?.properties ? { additionalProperties: false, ...node } : node),
);
const ajv = addFormats(new Ajv2020({ allowUnionTypes: true, keywords: ['components'] }));

function resolved(node) {
  const [, , kind, name] = node.$ref?.split('/') ?? [];
  return kind ? spec.components[kind][name] : node;
}

export const allOperations = Object.entries(spec.paths).flatMap(
  ([path, { parameters = [], ...methods }]) =>
    Object.entries(methods).map(([method, operation]) => ({
      security: spec.security,
      ...operation,
      method,
      path,
      url: path.replace('{slug}', 'home').replace('{document}', '0b22'),
      success: Number(Object.keys(operation.responses)[0]),
      body: Object.values(operation.requestBody?.content ?? {})[0]?.example,
      parameters: [...parameters, ...(operation.parameters ?? [])].map(resolved),
    })),
);

/** Expects that status, and a response just as the description of its operation has it. */
export async function described(request, status) {
  const { pathname } = new URL(request.url);
  const { responses } = allOperations.find(
    ({ method, path }) =>
      method === request.method.toLowerCase() &&
      new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`).test(pathname),
  );
  const response = await request;
  expect(response.status, `${request.url}: ${response.text}`).toBe(status);
  expect(responses, pathname).toHaveProperty([status]);
  const { content, headers = {} } = resolved(responses[status]);
  if (status === 204) return undefined;
  expect(Object.keys(content), pathname).toContain(response.type);
  for (const name of Object.keys(headers)) expect(response.get(name), name).toBeDefined();
  const body =
    response.type === 'application/json' ? response.body : (response.text ?? String(response.body));
  const validate = ajv.compile({ ...content[response.type].schema, components: spec.components });
  expect(validate(body) ? [] : validate.errors, response.text).toEqual([]);
  return body;
}
