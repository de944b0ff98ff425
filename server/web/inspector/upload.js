// Takes files that are dropped or chosen, asks for a name, and uploads them.

import {findGraph, hasCode, upload} from './api.js';
import {button, byId, dialog, element, input, select} from './dom.js';
import {bytes, explain} from './words.js';

/** The stem of a file's name, as a graph's. @param {string} fileName */
const suggestName = (fileName) => fileName.split('.')[0]
    .replace(/[^\w:-]+/g, '-').replace(/^[-_:]+|-+$/g, '').slice(0, 128) || 'map';

function fileOptions() {
  const options = {
    two_way: input('two-way').checked,
    invert: input('invert').checked,
    connectivity: input('four-way').checked && 'CONNECTIVITY_FOUR_WAY',
    up_axis: input('z-up').checked && 'UP_AXIS_Z',
    collision_layer: input('collision-layer').value,
    flavour: select('flavour').value,
    weld_distance: input('weld').value,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value));
}

/** @param {string[]} warnings */
function showWarnings(warnings) {
  byId('upload-warning-list').replaceChildren(
      ...warnings.map((warning) => element('p', {className: 'warning'}, warning)));
  dialog('upload-warnings').showModal();
}

/** @param {(name: string) => void} onUploaded */
export function watchUploads(onUploaded) {
  const form = /** @type {HTMLFormElement} */ (byId('upload-form'));
  /** @type {File[]} */
  let files = [];
  /** The graph that the user has been warned of replacing. */
  let doomed = {name: '', version: '0'};

  /** @param {string} problem @param {string} action */
  const say = (problem, action) => {
    byId('upload-error').textContent = problem;
    button('upload-submit').textContent = action;
  };
  const startOver = () => {
    doomed = {name: '', version: '0'};
    say('', 'Upload');
  };

  /** @param {FileList | null | undefined} list */
  const offer = (list) => {
    if (!list?.length || button('upload-submit').disabled) return;
    files = [...list];
    form.reset();
    startOver();
    const names = files.slice(0, 3).map(({name}) => name).join(', ');
    const more = files.length > 3 ? ` and ${files.length - 3} more` : '';
    const size = bytes(files.reduce((sum, file) => sum + file.size, 0));
    byId('upload-files').textContent = `${names}${more} (${size})`;
    input('upload-name').value = suggestName(files[0].name);
    if (!dialog('upload').open) dialog('upload').showModal();
  };

  const send = async () => {
    const name = input('upload-name').value.trim();
    const existing = doomed.name === name ? null : await findGraph(name);
    if (existing) {
      doomed = existing;
      return say(`There is already a graph called ${name}. Replace it, or choose another name.`,
          'Replace');
    }
    say('', 'Uploading…');
    const {warnings} = await upload(name, files, doomed.version, fileOptions());
    dialog('upload').close();
    onUploaded(name);
    if (warnings.length) showWarnings(warnings);
  };

  form.onsubmit = async (event) => {
    event.preventDefault();
    button('upload-submit').disabled = true;
    await send().catch((error) => {
      startOver();
      const hasChanged = hasCode(error, 'ABORTED');
      say(hasChanged ? 'That graph has just changed. Try again.' : explain(error), 'Upload');
      if (!dialog('upload').open) dialog('upload').showModal();
    });
    button('upload-submit').disabled = false;
  };
  input('upload-name').oninput = startOver;
  button('upload-cancel').onclick = () => dialog('upload').close();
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
