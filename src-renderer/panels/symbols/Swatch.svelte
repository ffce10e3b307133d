<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import type { Symbolizer } from '../../../src-core/model/symbolizer';
  import { drawnPasses } from '../../state/style-data';
  import { drawSwatch, type Size } from './draw-swatch';

  interface Props {
    type: ResolvedType;
    /** Defaults to those of the type's first rule. */
    symbolizers?: Symbolizer[];
    size?: Size;
  }

  const { type, symbolizers, size = { width: 18, height: 16 } }: Props = $props();
  const shown = $derived(symbolizers ?? drawnPasses(type)[0]?.rules[0]?.symbolizers ?? []);
</script>

<img alt="" {...size} src={drawSwatch(type, shown, size).toDataURL()} />

<style>
  img {
    flex: none;
  }
</style>
