// Takes files that are dropped or chosen, asks for a name, and uploads them.

import {findGraph, hasCode, isUnanswered, upload} from './api.js';
import {button, byId, dialog, element, ignoreSecondClicks, input} from './dom.js';
import {alertUser} from './notice.js';
import {bytes, explain} from './words.js';

/** The stem of a file's name, as a graph's. @param {string} fileName */
const suggestName = (fileName) => fileName.split('.')[0]
    .replace(/[^\w:-]+/g, '-').replace(/^[-_:]+|-+$/g, '').slice(0, 128) || 'map';

// These only go with a map or a level, which names the graph better.
const COMPANION = /\.(tsx|tsj|bin|mtl)(\.gz)?$/i;

/** Each control is named after its field of FileOptions. @param {HTMLFormElement} form */
function fileOptions(form) {
  /** @type {Record<string, any>} */
  const options = {};
  for (const [name, text] of new FormData(form)) {
    if (text === '') continue;
    const control = /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
    const isFlag = control.type === 'checkbox' && !control.hasAttribute('value');
    const value = isFlag || (control.type === 'number' ? control.valueAsNumber : text);
    const [field, inner] = name.split('.');
    options[field] = inner ? {...options[field], [inner]: value} : value;
  }
  return options;
}

/** @param {string[]} warnings */
function showWarnings(warnings) {
  byId('upload-warning-list').replaceChildren(
      ...warnings.map((warning) => element('p', {className: 'warning'}, explain(warning))));
  dialog('upload-warnings').showModal();
}

/**
 * For such a file Chromium fails a request as for a dead server, and Firefox cuts its body short.
 * @param {File[]} files
 */
async function explainUnreadable(files) {
  for (const file of files) {
    try {
      const reader = file.stream().getReader();
      await reader.read();
      await reader.cancel();
    } catch {
      return `${file.name} cannot be read. It may be a folder, or have changed since it was ` +
          'chosen. Choose it again.';
    }
  }
  return '';
}

/** @typedef {{name: string, version: string}} Target The version is 0 for a new graph. */

/** An upload that was not answered may have been stored all the same. @param {Target} target */
async function hasChanged({name, version}) {
  const info = await findGraph(name).catch(() => null);
  return Boolean(info && info.version !== version);
}

/** @param {unknown} error @param {Target} target @param {File[]} files */
async function explainFailure(error, target, files) {
  if (hasCode(error, 'ABORTED')) return 'That graph has just changed. Try again.';
  const unreadable = await explainUnreadable(files);
  if (unreadable) return unreadable;
  if (!isUnanswered(error)) return explain(error);
  return await hasChanged(target) ?
    `The reply was lost, but ${target.name} has a new version, so it was most likely stored.` :
    explain(error);
}

/** @param {(name: string) => void} onUploaded */
export function watchUploads(onUploaded) {
  const form = /** @type {HTMLFormElement} */ (byId('upload-form'));
  /** @type {File[]} */
  let files = [];
  /** The graph that the user has been warned of replacing. @type {Target | null} */
  let doomed = null;
  /** @type {AbortController | null} */
  let underWay = null;

  /** @param {string} problem @param {Target | null} [replaceable] */
  const say = (problem, replaceable = null) => {
    doomed = replaceable;
    byId('upload-error').textContent = problem;
    button('upload-replace').hidden = !doomed;
    button('upload-submit').disabled = Boolean(underWay);
    button('upload-submit').textContent = underWay ? 'Uploading…' : 'Upload';
    button('upload-cancel').textContent = underWay ? 'Cancel' : 'Close';
  };

  /** @param {FileList | null | undefined} list */
  const offer = (list) => {
    if (!list?.length || underWay) return;
    files = [...list];
    form.reset();
    say('');
    const names = files.slice(0, 3).map(({name}) => name).join(', ');
    const more = files.length > 3 ? ` and ${files.length - 3} more` : '';
    const size = bytes(files.reduce((sum, file) => sum + file.size, 0));
    byId('upload-files').textContent = `${names}${more} (${size})`;
    const main = files.find(({name}) => !COMPANION.test(name)) ?? files[0];
    input('upload-name').value = suggestName(main.name);
    if (!dialog('upload').open) dialog('upload').showModal();
  };

  const cancel = () => {
    underWay?.abort();
    underWay = null;
  };

  /** @param {Target} target */
  const send = async (target) => {
    const {name, version} = target;
    const {signal} = underWay = new AbortController();
    /** @param {string} problem @param {Target} [replaceable] */
    const stop = (problem, replaceable) => {
      if (signal.aborted) return;
      underWay = null;
      say(problem, replaceable);
    };
    say('');
    let isSent = false;
    try {
      const existing = version === '0' && await findGraph(name);
      if (existing) {
        const remedy = 'Replace it, or choose another name.';
        return stop(`There is already a graph called ${name}. ${remedy}`, existing);
      }
      const unreadable = await explainUnreadable(files);
      if (unreadable) return stop(unreadable);
      signal.throwIfAborted();
      isSent = true;
      const {warnings} = await upload(name, files, version, fileOptions(form), signal);
      stop('');
      dialog('upload').close();
      onUploaded(name);
      if (warnings.length) showWarnings(warnings);
    } catch (error) {
      if (!signal.aborted) return stop(await explainFailure(error, target, files));
      if (isSent && await hasChanged(target)) {
        alertUser(`It was too late to cancel: ${name} was stored.`);
      }
    }
  };

  // Enter submits the form, so only a button of its own may replace a graph.
  form.onsubmit = (event) => {
    event.preventDefault();
    send({name: input('upload-name').value.trim(), version: '0'});
  };
  button('upload-replace').onclick = () => doomed && send(doomed);
  // A warning names an option, and the files are still at hand.
  button('upload-again').onclick = (event) => {
    event.preventDefault();
    dialog('upload-warnings').close();
    byId('file-options').setAttribute('open', '');
    dialog('upload').showModal();
  };
  ignoreSecondClicks(byId('upload-actions'));
  input('upload-name').oninput = () => say('');
  dialog('upload').oncancel = cancel;
  button('upload-cancel').onclick = () => {
    cancel();
    dialog('upload').close();
  };
  button('choose').onclick = button('choose-first').onclick = () => input('files').click();
  input('files').onchange = () => {
    offer(input('files').files);
    input('files').value = '';
  };

  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    byId('drop').hidden = false;
  };
  document.ondragleave = ({relatedTarget}) => {
    if (!relatedTarget) byId('drop').hidden = true;
  };
  document.ondrop = (event) => {
    event.preventDefault();
    byId('drop').hidden = true;
    offer(event.dataTransfer?.files);
  };
}
