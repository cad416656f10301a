// The pages of bench/compare.js, which are installed on demand, and the differences that it plants in them.
export const VERSIONS = {
  '98.css': '0.1.21',
  bootstrap: '5.2.3',
  'hover.css': '2.3.2',
  'html5-boilerplate': '9.0.1',
  'impress.js': '1.1.0',
  'jquery-ui-dist': '1.13.3',
  'loaders.css': '0.1.2',
  'reveal.js': '6.0.2',
  'skeleton-css': '2.0.4',
  spinkit: '2.0.1',
  'startbootstrap-agency': '7.0.12',
  'startbootstrap-blog-home': '5.0.9',
  'startbootstrap-business-casual': '7.0.9',
  'startbootstrap-clean-blog': '6.0.9',
  'startbootstrap-creative': '7.0.7',
  'startbootstrap-freelancer': '7.0.7',
  'startbootstrap-grayscale': '7.0.6',
  'startbootstrap-landing-page': '6.0.6',
  'startbootstrap-modern-business': '5.0.7',
  'startbootstrap-new-age': '6.0.7',
  'startbootstrap-one-page-wonder': '6.0.6',
  'startbootstrap-resume': '7.0.6',
  'startbootstrap-sb-admin-2': '4.1.4',
  'startbootstrap-shop-homepage': '5.0.6',
  'startbootstrap-stylish-portfolio': '6.0.6',
  'swagger-ui-dist': '5.36.0',
};

export const PAGES = [
  '98.css/dist/index.html',
  'startbootstrap-sb-admin-2/charts.html',
  'hover.css/index.html',
  'html5-boilerplate/dist/404.html',
  'impress.js/index.html',
  'jquery-ui-dist/index.html',
  'loaders.css/demo/demo.html',
  'reveal.js/demo.html',
  'skeleton-css/index.html',
  'spinkit/examples.html',
  'swagger-ui-dist/index.html',
  'startbootstrap-agency/dist/index.html',
  'startbootstrap-blog-home/dist/index.html',
  'startbootstrap-creative/dist/index.html',
  'startbootstrap-freelancer/dist/index.html',
  'startbootstrap-grayscale/dist/index.html',
  'startbootstrap-landing-page/dist/index.html',
  'startbootstrap-new-age/dist/index.html',
  'startbootstrap-one-page-wonder/dist/index.html',
  'startbootstrap-resume/dist/index.html',
  'startbootstrap-shop-homepage/dist/index.html',
  'startbootstrap-stylish-portfolio/dist/index.html',
  'startbootstrap-business-casual/dist/index.html',
  'startbootstrap-clean-blog/dist/post.html',
  'startbootstrap-modern-business/dist/pricing.html',
  'startbootstrap-modern-business/dist/contact.html',
  'startbootstrap-modern-business/dist/faq.html',
  'startbootstrap-sb-admin-2/index.html',
  'startbootstrap-sb-admin-2/login.html',
  'startbootstrap-sb-admin-2/utilities-animation.html',
];

/** Model-labelled: the pages that really look different in Chrome and Firefox, so that an alarm is correct. */
export const REALLY_DIFFERENT = {
  'swagger-ui-dist/index.html': "it shows the browser's own words for a failed request",
  'loaders.css/demo/demo.html': 'a ball takes another path between two transforms',
};

export const UNTOUCHED_FRAMES = 4;
export const PLANTS = ['letter', 'colour', 'weight', 'missing', 'moved', 'background'];

/** The `--on-frame` script that plants each difference in `browser` for one frame, with a normal frame between. */
export function plantScript(browser) {
  return `(${plant})(frame - ${UNTOUCHED_FRAMES}, ${JSON.stringify(PLANTS)}, '${browser}')`;
}

/* global document, getComputedStyle, innerHeight, innerWidth, reportError, self */
function plant(frame, names, browser) {
  const own = /Firefox/.test(navigator.userAgent)
    ? 'firefox'
    : /Chrome/.test(navigator.userAgent)
      ? 'chrome'
      : 'webkit';
  self.undoPlant?.();
  self.undoPlant = undefined;
  const name = names[frame / 2];
  if (own !== browser || !name) return;

  const textOf = (element) =>
    [...element.childNodes].find((node) => node.nodeType === 3 && /\w{3}/.test(node.data));
  const isOnTop = (element) => {
    const range = document.createRange();
    range.selectNode(textOf(element) ?? element);
    const { x, y, width, height } = range.getClientRects()[0] ?? {};
    const isInView =
      width > 8 && height > 8 && x >= 0 && y >= 0 && x + width < innerWidth && y + height < innerHeight;
    return (
      isInView &&
      document.elementFromPoint(x + width / 2, y + height / 2) === element &&
      element.checkVisibility({ opacityProperty: true })
    );
  };
  const suits = (element) => {
    const { backgroundColor, backgroundImage } = getComputedStyle(element);
    if (name === 'background') return /^rgb\(/.test(backgroundColor) && backgroundImage === 'none';
    return textOf(element) && !element.matches('textarea, option');
  };
  const candidates = [...document.querySelectorAll('body *')].filter((each) => suits(each) && isOnTop(each));
  const element = candidates[(frame * 7 + 3) % candidates.length];
  if (!element) return reportError(`no place for ${name}`);

  if (name === 'letter') {
    const text = textOf(element);
    const { data } = text;
    text.data = /\d/.test(data)
      ? data.replace(/\d/, (digit) => (digit === '1' ? 7 : 1))
      : data.replace(/(\w\w)(\w)/, (_, start, letter) => start + (/o/i.test(letter) ? 'e' : 'o'));
    self.undoPlant = () => (text.data = data);
    return;
  }
  const style = getComputedStyle(element);
  const shifted = (colour) => colour.replace(/\d+/, (red) => (red > 127 ? red - 40 : +red + 40));
  const change = {
    colour: { color: shifted(style.color) },
    weight: { 'font-weight': style.fontWeight > 500 ? 400 : 700 },
    missing: { opacity: 0 },
    moved:
      style.display === 'inline'
        ? { 'padding-left': `${parseFloat(style.paddingLeft) + 8}px` }
        : { translate: '0 6px' },
    background: { 'background-color': shifted(style.backgroundColor) },
  }[name];
  const before = element.style.cssText;
  for (const [property, value] of Object.entries({ transition: 'none', ...change }))
    element.style.setProperty(property, value, 'important');
  self.undoPlant = () => {
    element.style.cssText = `${before}; transition: none !important`;
    element.getBoundingClientRect();
    element.style.cssText = before;
  };
}
