/** What the Export tab is set to, kept while other tabs are open. */
export const choice = $state({
  targetId: 'postgis',
  withData: false,
  comparing: false,
});
