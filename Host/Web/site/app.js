import { setUpContentTab, showContent, showRecords } from './content-tab.js';
import { element, show } from './page.js';
import { restingScene, setUpUpdateTab } from './update-tab.js';

/** @param {boolean} isUpdate */
function openTab(isUpdate) {
  element('update-tab').ariaPressed = `${isUpdate}`;
  element('content-tab').ariaPressed = `${!isUpdate}`;
  element('update').hidden = element('steps').hidden = element('install').hidden = !isUpdate;
  element('read').hidden = isUpdate;
  if (isUpdate) {
    showRecords(false);
    show(restingScene());
  } else {
    showContent();
  }
}

async function prepareForOffline() {
  const script = 'worker.js';
  const trusted = window.trustedTypes?.createPolicy('worker', { createScriptURL: (url) => url }).createScriptURL(script);
  await navigator.serviceWorker.register(/** @type {string} */ (trusted ?? script));
  await navigator.serviceWorker.ready;
  element('offline').hidden = false;
}

if ('NDEFReader' in window) {
  setUpUpdateTab();
  setUpContentTab();
  element('update-tab').onclick = () => openTab(true);
  element('content-tab').onclick = () => openTab(false);
  openTab(true);
  element('tools').hidden = false;
  prepareForOffline().catch((error) => console.warn('The page will not work offline.', error));
} else {
  element('insecure').hidden = isSecureContext;
  element('unsupported').hidden = false;
}
