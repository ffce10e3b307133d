import '@fontsource-variable/inter/wght.css';
import './ui/theme.css';
import './ui/controls.css';
import './ui/choices.css';
import { mount } from 'svelte';
import App from './app/App.svelte';

mount(App, { target: document.body });
