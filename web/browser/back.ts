// A cached page cannot know where its reader came from. The browser can, and keeps their place there.
const link = document.querySelector<HTMLAnchorElement>('[data-back]');
if (link && document.referrer.startsWith(`${location.origin}/`)) {
  link.href = `${document.referrer}#${encodeURIComponent(link.dataset.back ?? '')}`;
  link.addEventListener('click', (event) => {
    if (history.length < 2 || location.hash || event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    history.back();
  });
}

export {};
