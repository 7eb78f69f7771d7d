// Takes over the theme's search box, whose engine splits an id at its hyphens and fails on a flag.
const MOST_RESULTS = 12;
const BASE = document.documentElement.dataset.base;

let loading;

/** A script, since a page that is opened from disk may fetch nothing. */
function sections() {
  return (loading ??= new Promise((resolve) => {
    const script = Object.assign(document.createElement('script'), { src: `${BASE}assets/sections.js` });
    script.onload = () => resolve(globalThis.searchSections);
    script.onerror = () => {
      // The next key tries again.
      loading = undefined;
      script.remove();
      resolve(undefined);
    };
    document.head.append(script);
  }));
}

/** Every word must be there. A title counts most, then how often the words stand in the text. */
function scoreOf({ title, text, isGuide }, query) {
  const [name, body] = [title.toLowerCase(), text.toLowerCase()];
  const words = query.split(/\s+/);
  if (!words.every((word) => name.includes(word) || body.includes(word))) return 0;
  const inTitle = name.includes(query) ? 10 + (90 * query.length) / name.length : 0;
  const uses = (word) => Math.min(body.split(word).length - 1, 4);
  return 1 + inTitle + uses(query) + words.reduce((sum, word) => sum + uses(word) / words.length, 0) + 4 * isGuide;
}

function optionOf({ title, page, url, text }, query, index) {
  const at = Math.max(text.toLowerCase().indexOf(query.split(/\s+/)[0]) - 40, 0);
  const option = document.createElement('li');
  option.innerHTML = '<a tabindex="-1"><span class="text"><b></b><br><small></small></span></a>';
  Object.assign(option, { id: `found-${index}`, role: 'option', ariaSelected: 'false' });
  option.firstChild.href = BASE + url;
  option.querySelector('b').textContent = page === title ? title : `${page}: ${title}`;
  option.querySelector('small').textContent = `${at > 0 ? '…' : ''}${text.slice(at, at + 130)}…`;
  return option;
}

async function search(box) {
  const [all, query] = [await sections(), box.value.trim().toLowerCase()];
  const scored =
    query && all ? all.map((section) => [section, scoreOf(section, query)]).filter(([, score]) => score > 0) : [];
  const found = scored.sort(([, a], [, b]) => b - a).slice(0, MOST_RESULTS);
  const options = found.map(([section], i) => optionOf(section, query, i));
  box.setAttribute('aria-activedescendant', '');
  document.getElementById('tsd-search-results').replaceChildren(...options);
  const status = !all
    ? 'The index could not be loaded. Type on to try again.'
    : query && found.length === 0
      ? 'Nothing was found.'
      : '';
  document.getElementById('tsd-search-status').textContent = status;
  return options;
}

const isBox = ({ target }) => target.id === 'tsd-search-input';

document.addEventListener(
  'input',
  (event) => {
    if (!isBox(event)) return;
    event.stopPropagation();
    void search(event.target);
  },
  true,
);

// The theme opens only a hit that the arrow keys have picked.
document.addEventListener('keydown', async (event) => {
  if (!isBox(event) || event.key !== 'Enter' || event.isComposing || event.target.getAttribute('aria-activedescendant'))
    return;
  (await search(event.target))[0]?.firstChild.click();
});

// A hit on this page loads no new one, so the dialog would stay. The theme closes it on this event.
document.addEventListener('click', ({ target }) => {
  if (target.closest('#tsd-search-results a'))
    document.getElementById('tsd-search').dispatchEvent(new globalThis.Event('cancel'));
});
