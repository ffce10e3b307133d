/** The open tab of each inspector, which stays as the selection moves. */
export const inspectorTabs = $state({ property: 'definition', type: 'general' });
