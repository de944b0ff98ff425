// What differs between the browsers. $WAYPOST_BROWSER names one. Both draw WebGL in software, so
// that pictures do not depend on the machine's graphics card.

import assert from 'node:assert/strict';
import {existsSync} from 'node:fs';
import {delimiter, join} from 'node:path';
import {chromium, firefox} from 'playwright-core';

export const BROWSER = process.env.WAYPOST_BROWSER ?? 'chromium';

function findProgram(variable, ...names) {
  const folders = process.env.PATH.split(delimiter);
  const program = process.env[variable] ??
      names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  assert.ok(program, `Install ${names[0]}, or name the browser in $${variable}.`);
  return program;
}

const LAUNCHERS = {
  chromium: () => chromium.launch({
    executablePath: findProgram('CHROMIUM', 'chromium'),
    args: ['--disable-gpu', '--disable-quic', '--enable-unsafe-swiftshader'],
  }),
  // This channel drives an ordinary Firefox, over WebDriver BiDi.
  firefox: () => firefox.launch({
    channel: 'moz-firefox',
    executablePath: findProgram('FIREFOX', 'firefox-esr', 'firefox'),
    firefoxUserPrefs: {
      'webgl.force-enabled': true,
      // As on a phone, and in headless Chromium, scrollbars take no room.
      'ui.useOverlayScrollbars': 1,
      // Starting processes would take most of a test's time.
      'fission.autostart': false,
      'dom.ipc.processCount': 1,
      'dom.ipc.keepProcessesAlive.web': 1,
      'dom.ipc.processPrelaunch.enabled': false,
    },
    // Mesa needs no display this way.
    env: {
      ...process.env,
      MOZ_WEBGL_FORCE_EGL: '1', EGL_PLATFORM: 'surfaceless', LIBGL_ALWAYS_SOFTWARE: '1',
    },
  }),
};

export function launchBrowser() {
  assert.ok(Object.hasOwn(LAUNCHERS, BROWSER), '$WAYPOST_BROWSER must be chromium or firefox.');
  return LAUNCHERS[BROWSER]();
}

/** Puts fingers on the page, moves each through its list of pixels, and lifts them. */
export async function touch(page, ...fingers) {
  if (BROWSER === 'chromium') {
    const session = await page.context().newCDPSession(page);
    for (let step = 0; step <= fingers[0].length; step++) {
      const touchPoints = fingers.flatMap((way, id) => way[step] ? [{...way[step], id}] : []);
      const type = step === 0 ? 'touchStart' : touchPoints.length > 0 ? 'touchMove' : 'touchEnd';
      await session.send('Input.dispatchTouchEvent', {type, touchPoints});
    }
    return;
  }
  // Playwright has no touch for BiDi, nor a public way to send a command of the protocol.
  const session = page._connection.toImpl(page).delegate._session;
  const actions = fingers.map((way, id) => {
    const [first, ...rest] = way.map(({x, y}) => ({type: 'pointerMove', x, y}));
    return {
      type: 'pointer', id: `finger ${id}`, parameters: {pointerType: 'touch'},
      actions: [first, {type: 'pointerDown', button: 0}, ...rest, {type: 'pointerUp', button: 0}],
    };
  });
  await session.send('input.performActions', {context: session.sessionId, actions});
}

/** Makes the second click of a double click at the pointer, however long after the first. */
export async function clickAgain(page, {x, y}) {
  if (BROWSER === 'chromium') {
    await page.mouse.down({clickCount: 2});
    return page.mouse.up({clickCount: 2});
  }
  // Firefox counts clicks by the clock, which a busy machine would outrun.
  await page.evaluate(([clientX, clientY]) => {
    const init = {clientX, clientY, detail: 2, bubbles: true, cancelable: true};
    document.elementFromPoint(clientX, clientY).dispatchEvent(new MouseEvent('click', init));
  }, [x, y]);
}
