import { randomBytes, randomUUID } from 'node:crypto';

// A Kobo takes us for its store. One error there can cancel its sync, and an address that is left
// at the real store would be sent the made-up tokens below. So all that a sync asks comes here.

const COVER = '/v1/books/{ImageId}/thumbnail/{Width}/{Height}';

const PATHS = {
  library_sync: '/v1/library/sync',
  library_metadata: '/v1/library/{Ids}/metadata',
  reading_state: '/v1/library/{Ids}/state',
  delete_entitlement: '/v1/library/{Ids}',
  tags: '/v1/library/tags',
  rename_tag: '/v1/library/tags/{TagId}',
  delete_tag: '/v1/library/tags/{TagId}',
  tag_items: '/v1/library/tags/{TagId}/items',
  delete_tag_items: '/v1/library/tags/{TagId}/items/delete',
  image_host: '',
  image_url_template: `${COVER}/false/image.jpg`,
  image_url_quality_template: `${COVER}/{Quality}/{IsGreyscale}/image.jpg`,
  oauth_host: '/oauth',
  device_auth: '/v1/auth/device',
  device_refresh: '/v1/auth/refresh',
  exchange_auth: '/v1/auth/exchange',
  add_device: '/v1/user/add-device',
  add_entitlement: '/v1/library/{RevisionIds}',
  affiliaterequest: '/v1/affiliate',
  assets: '/v1/assets',
  book: '/v1/products/books/{ProductId}',
  book_subscription: '/v1/products/books/subscriptions',
  categories: '/v1/categories',
  configuration_data: '/v1/configuration',
  content_access_book: '/v1/products/books/{ProductId}/access',
  daily_deal: '/v1/products/dailydeal',
  deals: '/v1/deals',
  external_book: '/v1/products/books/external/{Ids}',
  featured_list: '/v1/products/featured/{FeaturedListId}',
  featured_lists: '/v1/products/featured',
  funnel_metrics: '/v1/funnelmetrics',
  get_download_keys: '/v1/library/downloadkeys',
  get_download_link: '/v1/library/downloadlink',
  get_tests_request: '/v1/analytics/gettests',
  library_book: '/v1/user/library/books/{LibraryItemId}',
  library_items: '/v1/user/library',
  library_prices: '/v1/user/library/previews/prices',
  notebooks: '/api/internal/notebooks',
  notifications_registration_issue: '/v1/notifications/registration',
  post_analytics_event: '/v1/analytics/event',
  product_nextread: '/v1/products/{ProductIds}/nextread',
  product_prices: '/v1/products/{ProductIds}/prices',
  product_recommendations: '/v1/products/{ProductId}/recommendations',
  product_reviews: '/v1/products/{ProductIds}/reviews',
  products: '/v1/products',
  rating: '/v1/products/{ProductId}/rating/{Rating}',
  related_items: '/v1/products/{Id}/related',
  remaining_book_series: '/v1/products/books/series/{SeriesId}',
  user_loyalty_benefits: '/v1/user/loyalty/benefits',
  user_platform: '/v1/user/platform',
  user_profile: '/v1/user/profile',
  user_ratings: '/v1/user/ratings',
  user_recommendations: '/v1/user/recommendations',
  user_reviews: '/v1/user/reviews',
  user_wishlist: '/v1/user/wishlist',
};

/** The addresses that a Kobo saves, and uses from then on. */
export function resources(address: string): Record<string, string> {
  return {
    ...Object.fromEntries(Object.entries(PATHS).map(([name, path]) => [name, address + path])),
    // A Kobo drops this one's path.
    reading_services_host: new URL(address).origin,
    use_one_store: 'True',
  };
}

/** The answer to anything that isn't about our books. `userKey` is only to be echoed. */
export function storeAnswer(path: string, address: string, userKey: string): object {
  if (/^\/v1\/(auth\/|user\/add-device)/.test(path)) {
    return {
      ...{ AccessToken: madeUpToken(), RefreshToken: madeUpToken(), TokenType: 'Bearer' },
      ...{ TrackingId: randomUUID(), UserKey: userKey },
    };
  }
  if (path.endsWith('/.well-known/openid-configuration')) {
    const issuer = `${address}/oauth`;
    return { issuer, token_endpoint: `${issuer}/token` };
  }
  if (path.startsWith('/oauth/')) {
    const tokens = { access_token: madeUpToken(), refresh_token: madeUpToken() };
    return { ...tokens, token_type: 'Bearer', expires_in: 3600 };
  }
  if (path === '/v1/analytics/gettests') return { Result: 'Success', TestKey: userKey, Tests: {} };
  return path === '/v1/user/loyalty/benefits' ? { Benefits: {} } : {};
}

/** It is never checked: the token in the address is the login. */
function madeUpToken(): string {
  return randomBytes(24).toString('base64url');
}
