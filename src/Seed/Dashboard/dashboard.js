// Everything from the server enters the page as text nodes, never as markup.

/** @typedef {{title: string, done: number, total: number}} Progress */
/** @typedef {{id: string, name: string, state: string, submitted: string, progress: ?Progress, error: ?string, warnings: string[]}} Job */
/** @typedef {{address: string, role: string, status: string, threads: number}} Member */

const byId = (/** @type {string} */ id) => document.getElementById(id);
const count = (/** @type {number} */ n, /** @type {string} */ noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
const isActive = (/** @type {Job} */ job) => job.state === "queued" || job.state === "running";

/** @param {string} tag @param {object} properties @param {...(Node|string)} children */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** @param {string} path @param {string} method */
async function api(path, method = "GET") {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/v1/${path}`, { method, headers: token ? { Authorization: `Bearer ${token}` } : {} });
  byId("sign-in").hidden = response.status !== 401;
  if (response.status === 401) throw new Error(token ? "That token was refused." : "This cluster needs its token.");
  if (!response.ok) throw new Error((await response.json()).detail);
  return response;
}

/** Runs something, and shows what goes wrong. @param {() => Promise<unknown>} action */
async function attempt(action) {
  try {
    await action();
    byId("notice").hidden = true;
  } catch (error) {
    byId("notice").textContent = error instanceof TypeError ? "The seed does not answer. Trying again." : error.message;
    byId("notice").hidden = false;
  }
}

/** @param {Job} job */
async function showReport(job) {
  const frame = byId("report").querySelector("iframe");
  URL.revokeObjectURL(frame.src);
  frame.src = URL.createObjectURL(await (await api(`jobs/${job.id}/results/report.html`)).blob());
  byId("report").showModal();
}

/** @param {Job} job */
function jobCells(job) {
  const { progress } = job;
  const button = (label, action) => element("button", { onclick: () => attempt(action) }, label);
  return [
    job.name,
    element("code", {}, job.id),
    new Date(job.submitted).toLocaleString(),
    element("span", { className: job.state }, job.state),
    isActive(job) && progress
      ? element("span", {}, element("progress", { value: progress.done, max: Math.max(1, progress.total) }),
        `${progress.title}: ${progress.done} of ${progress.total}`)
      : job.error ?? (job.warnings.length ? count(job.warnings.length, "warning") : ""),
    isActive(job) ? button("Cancel", () => api(`jobs/${job.id}/cancel`, "POST"))
      : job.state === "done" ? button("Report", () => showReport(job)) : "",
  ];
}

/** Changes only the cells that differ, so that a button keeps its focus, and a click is not lost.
 * @param {HTMLTableSectionElement} body @param {{key: string, cells: (Node|string)[]}[]} rows */
function fill(body, rows) {
  rows.forEach(({ key, cells }, index) => {
    const fresh = element("tr", { id: key }, ...cells.map(cell => element("td", {}, cell)));
    const old = body.rows[index];
    if (old?.id !== key) return old ? old.replaceWith(fresh) : body.append(fresh);
    [...fresh.cells].forEach((cell, column) => cell.isEqualNode(old.cells[column]) || old.cells[column].replaceWith(cell));
  });
  while (body.rows.length > rows.length) body.deleteRow(-1);
}

async function refresh() {
  /** @type {[Job[], Member[]]} */
  const [jobs, members] = await Promise.all(["jobs", "members"].map(async path => (await api(path)).json()));
  const nodes = members.filter(member => member.threads > 0);
  const threads = nodes.reduce((sum, node) => sum + node.threads, 0);
  byId("summary").textContent = `${count(jobs.filter(isActive).length, "job")} in the queue; ${count(threads, "thread")} on ${count(nodes.length, "node")}.`
    + (nodes.length ? "" : " Jobs wait until a node joins: start one with actorgeo node.");
  fill(byId("jobs"), jobs.map(job => ({ key: job.id, cells: jobCells(job) })));
  fill(byId("members"), members.map(({ address, role, status, threads }) =>
    ({ key: address, cells: [address, role, element("span", { className: status }, status), threads ? `${threads}` : ""] })));
  byId("cluster").hidden = false;
}

byId("close").onclick = () => byId("report").close();
byId("sign-in").onsubmit = event => {
  event.preventDefault();
  sessionStorage.setItem("token", byId("token").value.trim());
  attempt(refresh);
};
for (;;) {
  await attempt(refresh);
  await new Promise(resolve => setTimeout(resolve, 1000));
}
