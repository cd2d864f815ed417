/**
 * Every route that changes something, under those who may call it. A test fails until a new route
 * is listed here.
 */
export const CHANGING_ROUTES = {
  'guest token device reader owner open': [
    'POST /login',
    'POST /logout',
    'POST /api/setup',
    'POST /setup',
  ],
  // Shelves and statuses
  'device reader owner open': [
    ...['POST /api/shelves', 'PATCH /api/shelves/:id', 'DELETE /api/shelves/:id'],
    ...['POST /shelves', 'POST /shelves/:id', 'POST /shelves/:id/delete'],
    ...['PUT /api/shelves/:id/books/:key', 'DELETE /api/shelves/:id/books/:key'],
    ...['POST /shelves/:id/books/:key', 'POST /shelves/:id/books/:key/remove'],
    ...['PUT /api/books/:key/status', 'POST /book/:key/status'],
    ...['POST /api/wanted/titles', 'DELETE /api/wanted/titles/:id'],
    ...['POST /wanted/titles', 'POST /wanted/titles/:id/remove'],
  ],
  // Reading lists and imports
  'reader owner open': [
    'PUT /api/import',
    'POST /import',
    'PUT /api/wanted',
    'POST /wanted',
    'POST /api/wanted/undo',
    'POST /wanted/undo',
  ],
  // One's own devices and password
  'reader owner': [
    'PUT /api/password',
    'POST /account/password',
    'POST /api/devices',
    'POST /devices',
    'PATCH /api/devices/:id',
    'POST /devices/:id',
    'DELETE /api/devices/:id',
    'POST /devices/:id/revoke',
    'POST /api/devices/:id/send',
    'POST /devices/:id/send',
  ],
  // Refreshing
  'owner open': ['POST /opds/refresh{/:slug}', 'POST /status/refresh{/:slug}'],
  // Settings and corrections
  owner: [
    'POST /api/sources',
    'POST /add-source',
    'POST /add-source/demo',
    'PATCH /api/sources/:slug',
    'POST /sources/:slug',
    'POST /sources/:slug/move',
    'DELETE /api/sources/:slug',
    'POST /sources/:slug/remove',
    'PUT /api/smtp',
    'POST /delivery/smtp',
    'DELETE /api/smtp',
    'POST /delivery/smtp/remove',
    'POST /api/smtp/test',
    'POST /delivery/smtp/test',
    'PUT /api/convert',
    'POST /delivery/convert',
    'POST /api/users',
    'POST /add-person',
    'POST /add-person/count',
    'PATCH /api/users/:name',
    'POST /people/:name',
    'POST /people/:name/count',
    'DELETE /api/users/:name',
    'POST /people/:name/remove',
    'POST /api/corrections',
    'POST /corrections',
    'DELETE /api/corrections/:id',
    'POST /corrections/:id/undo',
  ],
};

/** Other programs' protocols, which have their own logins and their own tests of them. */
export const OTHER_PROTOCOLS = /^\w+ \/(solr|kosync|kobo|api\/v3)\//;

/** Calls a route with an empty body, and with parameters that name nothing. */
export function callRoute(client, route, prefix = '') {
  const [method, pattern] = route.split(' ');
  const path = pattern.replace(/[{}]/g, '').replace(/:\w+/g, 'nothing');
  return client[method.toLowerCase()](prefix + path);
}

export function routesOf({ stack }) {
  return stack.flatMap(({ route, handle }) => {
    if (!route) return handle.stack ? routesOf(handle) : [];
    return Object.keys(route.methods).map((method) => `${method.toUpperCase()} ${route.path}`);
  });
}
