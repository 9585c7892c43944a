import { mount } from "svelte";
import Installer from "./Installer.svelte";
import "../ui/tokens.css";
import "../ui/base.css";

mount(Installer, { target: document.body });
