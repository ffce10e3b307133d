<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { shapeKindsOf } from '../../../src-core/style/appearance';
  import { hasRules } from '../../../src-core/style/effective';
  import Settings from '../../form/Settings.svelte';
  import type { Spec } from '../../form/spec';
  import IconField from './IconField.svelte';
  import {
    colour,
    fraction,
    inStyle,
    labelled,
    number,
    numberChoices,
    oneOf,
    pixels,
    propertyChoices,
  } from './specs';

  const { type }: { type: ResolvedType } = $props();

  const owners = $derived([type.path]);
  const names = $derived(propertyChoices(type));
  const numbers = $derived(numberChoices(type));
  const usually = (spec: Spec, fallback: unknown): Spec => ({ ...spec, fallback });
  const MODES = labelled({
    Point: 'Point',
    Line: 'Line',
    Polygon: 'Polygon',
    Image: 'Image overlay',
  });

  const general = $derived([
    ...inStyle([
      oneOf('nameLabel', 'Name from', names, 'Automatic'),
      oneOf('drawingMode', 'Drawn as', MODES, 'Its geometry'),
      usually(fraction('opacity', 'Overall opacity'), 1),
    ]),
    oneOf('contourProperty', 'Outline on hover from', names),
    ...inStyle([
      { key: 'stroke', label: 'Draw outlines', kind: 'flag', fallback: true, span: 'full' },
    ]),
  ]);
  const selected = inStyle([
    { ...colour('selectedFillColor', 'Selected fill'), placeholder: 'Automatic' },
    { ...colour('selectedStrokeColor', 'Selected outline'), placeholder: 'Automatic' },
    usually(pixels('selectedStrokeWidth', 'Selected outline width', 12), 3),
  ]);
  const marker = $derived(
    inStyle([
      oneOf('marker', 'Marker shape', labelled({ pin: 'Pin', bubble: 'Bubble' }), 'Rounded box'),
      number('iconWidth', 'Width in pixels', 0),
      number('iconHeight', 'Height in pixels', 0),
      { ...number('cornerRadius', 'Corner radius in %', 0), placeholder: '50 is round' },
      number('rotate', 'Turn by degrees'),
      oneOf('rotateProperty', 'Or turn by', numbers),
      oneOf('innerTextProperty', 'Inner text from', names),
      usually(pixels('innerTextSize', 'Inner text size', 32), 12),
    ]),
  );
  const height = $derived(
    inStyle([
      number('height', 'Height in metres'),
      oneOf('heightProperty', 'Or height from', numbers),
    ]),
  );
  const model = $derived(
    inStyle([
      { key: 'modelUri', label: 'Model address', kind: 'text' },
      oneOf('modelUriProperty', 'Or address from', names),
      usually(number('modelScale', 'Model scale'), 1),
      oneOf('modelScaleProperty', 'Or scale from', numbers),
      usually(number('modelMinimumPixelSize', 'Smallest size in pixels'), 32),
      oneOf('modelMinimumPixelSizeProperty', 'Or smallest size from', numbers),
      { key: 'maxTitleResolution', label: 'Titles up to resolution', kind: 'text' },
      {
        key: 'analysispropertyType',
        label: 'Analysis property type',
        kind: 'json',
        shape: 'object',
      },
    ]),
  );
  const hasPoints = $derived(shapeKindsOf(type).includes('point'));
</script>

{#if hasRules(type)}
  <p class="note">
    Rules draw this type, so the map leaves out the marker, the overall opacity and the outline
    switch set here.
  </p>
{/if}
<h3>Every feature</h3>
<div class="fields"><Settings {owners} specs={general} /></div>
<h3>When selected</h3>
<div class="fields"><Settings {owners} specs={selected} /></div>
{#snippet markers()}
  <h3>
    Marker {#if !hasPoints}<span class="badge">For points</span>{/if}
  </h3>
  <div class="fields">
    <Settings {owners} specs={marker} />
    <IconField {type} owner={type.path} key="style/iconUri" template={type.style?.iconUri} />
  </div>
{/snippet}
{#if hasPoints}{@render markers()}{/if}
<h3>Height</h3>
<div class="fields">
  <Settings {owners} specs={height} />
  <p class="full muted small">
    Raises polygons. Press the cube on the map to tilt it and see them.
  </p>
</div>
{#if !hasPoints}{@render markers()}{/if}
<h3>3D model and other keys <span class="badge">Not previewed</span></h3>
<div class="fields"><Settings {owners} specs={model} /></div>
