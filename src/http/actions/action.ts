import type { Request, Response, Router } from 'express';
import { FieldError } from '../../base/field-error.js';
import { RequestError } from '../../base/request-error.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { Right } from '../../users/visitor.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import type { Form } from '../../web/parts/form.js';
import { allow } from '../access/allow.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf } from '../visit.js';
import { type Input, readFormInput, readJsonInput } from './read-input.js';

const METHODS = { POST: 'post', PUT: 'put', PATCH: 'patch', DELETE: 'delete' } as const;

export interface Call {
  readonly request: Request;
  readonly response: Response;
  readonly catalog: Catalog;
  /** A parameter of the route's path. */
  param(name: string): string;
  readonly input: Input;
  readonly isForm: boolean;
}

/** One change that people can make, by a JSON route and by a form, through the same code. */
export interface Action<Result> {
  readonly right: Right;
  /** The JSON route answers with the result: 201 to a POST, else 200, and 204 without one. */
  readonly api?: `${keyof typeof METHODS} /${string}`;
  readonly status?: number;
  /** The path that the form is posted to. */
  readonly form?: string;
  /** Turns a form's text fields into what the JSON route takes. */
  fromForm?(fields: Input): Input;
  /** Refuses with a `RequestError`, or with a `FieldError` if it can name the field. */
  run(call: Call): Promise<Result>;
  /** The path that the browser goes to. By default it is the form's field `back`. */
  next?(result: Result, back: string): string;
  /** The form again, with what was typed. By default a refusal gets the error page. */
  refused?(site: Site, form: Form, call: Call): Html | Promise<Html>;
}

export function addAction<Result>(router: Router, action: Action<Result>): void {
  const guard = allow(action.right);
  if (action.api) {
    const [method, path] = action.api.split(' ') as [keyof typeof METHODS, string];
    router[METHODS[method]](path, guard, (request, response) =>
      answerJson(action, request, response),
    );
  }
  if (action.form) {
    router.post(action.form, guard, (request, response) => answerForm(action, request, response));
  }
}

async function answerJson<T>(
  action: Action<T>,
  request: Request,
  response: Response,
): Promise<void> {
  const input = await readJsonInput(request, response);
  const result = await action.run(callOf(response, input, false));
  if (result === undefined) return void response.status(204).end();
  await sendJson(response.status(action.status ?? (request.method === 'POST' ? 201 : 200)), result);
}

async function answerForm<T>(
  action: Action<T>,
  request: Request,
  response: Response,
): Promise<void> {
  const { back: asked, ...values } = await readFormInput(request, response);
  // Only a path of our own, or a link to our form could send people on to any site.
  const back = typeof asked === 'string' && /^\/(?![/\\])[!-~]*$/.test(asked) ? asked : '/';
  const site = { ...siteOf(request), here: back };
  const call = callOf(response, action.fromForm?.(values) ?? values, true);
  try {
    const result = await action.run(call);
    response.redirect(303, site.hrefs.feed(action.next?.(result, back) ?? back));
  } catch (error) {
    if (!(error instanceof RequestError && action.refused) || error.status === 404) throw error;
    const problems = error instanceof FieldError ? error.problems : undefined;
    const page = await action.refused(site, { values, problems, refusal: error.message }, call);
    const { 'www-authenticate': _, ...headers } = error.headers;
    await sendPage(response.status(error.status).set(headers), page);
  }
}

function callOf(response: Response, input: Input, isForm: boolean): Call {
  const request = response.req;
  const param = (name: string): string => String(request.params[name] ?? '');
  return { request, response, catalog: catalogOf(request), param, input, isForm };
}
