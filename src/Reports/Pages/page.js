// Starts the explorer, and unfolds the whole report while it is printed.
const explorer = document.querySelector('.explorer');
if (explorer) {
  startExplorer(explorer);
  document.querySelector('details.print').open = false;
}

let folded = [];
addEventListener('beforeprint', () => {
  folded = [...document.querySelectorAll('details:not([open], .listing)')];
  folded.forEach(part => { part.open = true; });
});
addEventListener('afterprint', () => folded.forEach(part => { part.open = false; }));
