// Delays, loses and changes a page's calls to the server.

const NUMBER_HEADER = 'x-test-request';

/** Runs in the page. Firefox tells its driver neither a request's body nor that it was aborted. */
function recordRequests(header) {
  if (window.sentRequests) return;
  const sent = window.sentRequests = [];
  const {fetch} = window;
  window.fetch = (url, init) => {
    const record = {url, body: typeof init.body === 'string' ? init.body : undefined};
    const headers = new Headers(init.headers);
    headers.set(header, sent.push(record) - 1);
    return fetch(url, {...init, headers}).catch((error) => {
      record.failure = error.name;
      throw error;
    });
  };
}

export class Network {
  /** Calls that are under way when a test ends may fail. */
  isClosing = false;
  #recording;

  constructor(page) {
    this.page = page;
  }

  /**
   * Gives the page's calls of `method` to `handle`, with Playwright's route, a function that reads
   * the request's message, and one that sends it to the server and reads the reply.
   */
  async intercept(method, handle, options) {
    const {page} = this;
    await (this.#recording ??= Promise.all([
      page.addInitScript(recordRequests, NUMBER_HEADER),
      page.evaluate(recordRequests, NUMBER_HEADER),
    ]));
    await page.route(`**/api/v1/${method}`, async (route) => {
      const number = route.request().headers()[NUMBER_HEADER];
      const body = () => page.evaluate((index) => window.sentRequests[index].body, number);
      const forward = async () => (await route.fetch({postData: await body()})).json();
      try {
        await handle({route, forward, message: async () => JSON.parse(await body())});
      } catch (error) {
        if (!this.isClosing) throw error;
      }
    }, options);
  }

  /** Holds the page's next call of `method` until `action` is done. */
  beforeNext(method, action) {
    return this.intercept(method, async ({route}) => {
      await action();
      await route.fallback();
    }, {times: 1});
  }

  /** Holds the page's next call of `method`. Gives a promise of its arrival, and its release. */
  async hold(method) {
    let arrive, release;
    const arrived = new Promise((resolve) => arrive = resolve);
    const released = new Promise((resolve) => release = resolve);
    await this.beforeNext(method, () => {
      arrive();
      return released;
    });
    return {arrived, release};
  }

  /** Lets the server act on the page's next calls of `method`, and loses the replies. */
  loseReplies(method, times = 1) {
    return this.intercept(method, async ({route, forward}) => {
      await forward();
      await route.abort();
    }, {times});
  }

  /** Gives the page what `change` makes of each reply to `method`. */
  changeReplies(method, change) {
    return this.intercept(
        method, async ({route, forward}) => route.fulfill({json: change(await forward())}));
  }

  /** The addresses of the requests that the page has given up since the first interception. */
  aborted() {
    return this.page.evaluate(() =>
      window.sentRequests.filter(({failure}) => failure === 'AbortError').map(({url}) => url));
  }
}
