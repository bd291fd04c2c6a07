"""The Textual console.

bars/, table/, detail/ and dialogs/ are the areas of the screen, and `layout` places them.
To add a pane, see panes/. To add a key that works in every pane, see keys/.

Widgets live on the screen thread, which does nothing slow. Panes and keys run on the pane thread (`background`), share
a `context`, and reach the screen only through `requests`.
"""

import os

os.environ.setdefault("TEXTUAL_FPS", "240")  # Textual reads it on import. At 60, a key waits up to 17 ms for a frame.
