// Starts the planning page. The work is in work.js, and every other part watches it and changes it there.

import { startAnswer } from "./answer.js";
import { startComparison } from "./comparison.js";
import { startDrawing } from "./drawing.js";
import { byId } from "./elements.js";
import { startHandles } from "./handles.js";
import { startHistory } from "./history.js";
import { startKeyboard } from "./keyboard.js";
import { startPanels } from "./panels.js";
import { startPicture } from "./picture.js";
import { startPointer } from "./pointer.js";
import { startPublishing } from "./publishing.js";
import { whenSavingFails } from "./saving.js";
import { startSelected } from "./selected.js";
import { currentPlan } from "./service.js";
import { startSketch } from "./sketch.js";
import { startSolving } from "./solving.js";
import { emptyStep, offerStarts, openPlan, startStarting } from "./starting.js";
import { startViewport } from "./viewport.js";
import { complain, display, redo, resume, tell, undo, work } from "./work.js";

const { id: expected } = await currentPlan().catch(() => ({ id: 0 }));
const isResumed = await resume({ ...emptyStep(), expected });

startViewport();
startSketch();
startPicture();
startHandles();
startDrawing();
startPointer();
startKeyboard();
startAnswer();
startSelected();
startPanels();
startSolving();
startPublishing();
startStarting();
startComparison();
startHistory();
byId("undo").onclick = undo;
byId("redo").onclick = redo;
for (const button of document.querySelectorAll("[data-close]")) button.onclick = () => button.closest("dialog").close();
whenSavingFails(() => complain("this browser cannot keep your work, so a reload would lose it."));
display();

// The watching page's link names a plan. A draft that is under way comes first.
const linked = Number(new URLSearchParams(location.search).get("id"));
if (location.search) history.replaceState(null, "", location.pathname);
if (linked && work().isDraft)
  tell(`This is the draft that you were working on. Deployment ${linked} is in the history.`);
else if (linked) await openPlan(linked);
else if (!isResumed) offerStarts();
