import AxeBuilder from '@axe-core/playwright';
import { expect, test } from 'vitest';
import { useStudios } from '../../support/window';

const start = useStudios();

test.each(['light', 'dark'] as const)(
  'no view has a serious axe finding in %s',
  async (colorScheme) => {
    const ui = await start({ colorScheme });
    const findings: string[] = [];
    async function audit(place: string) {
      const { violations } = await new AxeBuilder({ page: ui.page }).setLegacyMode().analyze();
      for (const { id, impact, nodes } of violations) {
        if (impact !== 'serious' && impact !== 'critical') continue;
        findings.push(`${place}: ${id}: ${nodes[0].html.slice(0, 160)} ${nodes[0].failureSummary}`);
      }
    }

    await audit('Welcome');
    await ui.click(/^Example/);
    await ui.item('building');
    await ui.click(/\d+ suggestions/);
    await audit('Type');
    await ui.click('Close suggestions');
    await ui.property('use');
    await audit('Property');

    for (const [view, sign] of [
      ['Mapping', '.sample'],
      ['JSON', '.view-line'],
      ['Diagram', '.svelte-flow__node'],
      ['Data', 'td:has-text("Market Square")'],
      ['Style', 'input[type=color]'],
      ['Try it', 'article'],
      ['Export', '.view-line'],
    ]) {
      await ui.view(view);
      await ui.page.getByRole('main').locator(sign).first().waitFor();
      await audit(view);
    }
    expect(findings).toEqual([]);
  },
  240_000,
);
