"""ipywidgets controls that rerun a Python function in a running notebook."""

import html
import inspect
from collections.abc import Callable
from typing import Any

from .._utils.progress import is_batch_notebook

_WIDGET = "application/vnd.jupyter.widget-view+json"  # the same in Colab's ipywidgets 7 as in 8


def explore(function: Callable[..., Any], **controls: Any) -> "_ParameterExplorer":
    """Call `function` again whenever a control changes, and show what it draws and prints.

    `controls` are as for `ipywidgets.interact`. This needs a running kernel. An error at the
    initial values is raised; a bad argument after that is shown as a message.
    """
    return _ParameterExplorer(function, controls)


class _ParameterExplorer:
    def __init__(self, function: Callable[..., Any], controls: dict[str, Any]) -> None:
        import ipywidgets

        inspect.signature(function).bind(**controls)
        self.function = function
        self.controls = {}
        defaults = inspect.signature(function).parameters
        for name, abbreviation in controls.items():
            default = defaults[name].default if name in defaults else inspect.Parameter.empty
            control = ipywidgets.interactive.widget_from_abbrev(abbreviation, default)
            if control is None:
                raise ValueError(f"{name}={abbreviation!r:.60} cannot be made into a control")
            control.description = control.description or name
            if hasattr(control, "continuous_update"):
                control.continuous_update = False
            if isinstance(control, ipywidgets.FloatSlider) and control is not abbreviation:
                control.readout_format = ".3f" if control.step < 0.01 else ".2f"
            self.controls[name] = control
        self.output = ipywidgets.Output(outputs=self.draw())
        shown = [c for c in self.controls.values() if isinstance(c, ipywidgets.DOMWidget)]
        for control in shown:
            control.observe(self.redraw, "value")
        self.box = ipywidgets.VBox([*shown, self.output])

    def draw(self) -> list[dict[str, Any]]:
        """Call the function and capture its outputs, so that none lands in another cell."""
        import matplotlib.pyplot as plt
        from IPython.display import display
        from IPython.utils.capture import capture_output

        values = {name: c.get_interact_value() for name, c in self.controls.items()}
        before = set(plt.get_fignums())
        try:
            with capture_output(stderr=False) as captured:
                if (returned := self.function(**values)) is not None:
                    display(returned)
        finally:
            for number in set(plt.get_fignums()) - before:
                plt.close(number)
        bundles = [{"text/plain": captured.stdout}] if captured.stdout else []
        return _outputs(bundles + [output.data for output in captured.outputs])

    def redraw(self, change: Any) -> None:
        try:
            self.output.outputs = self.draw()
        except Exception as error:  # from a callback, it would reach only the browser's log
            kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
            self.output.outputs = _outputs([{"text/plain": f"{kind}{error}"}])

    def __repr__(self) -> str:
        return "<explorer: run this cell to get its controls>"

    def _repr_html_(self) -> str:
        snapshot = "<p><em>Run this cell to get its controls.</em></p>"
        for data in (output["data"] for output in self.output.outputs):
            if "image/png" in data:
                source = f"data:image/png;base64,{data['image/png']}"
                snapshot += f'<img alt="The figure at the first settings" src="{source}">'
            else:
                snapshot += f"<pre>{html.escape(data.get('text/plain', ''))}</pre>"
        return snapshot

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The widget, except in batch execution, where a saved widget would not work."""
        if is_batch_notebook():
            return {}
        view = {"version_major": 2, "version_minor": 0, "model_id": self.box.model_id}
        return {_WIDGET: view, "text/plain": repr(self)}


def _outputs(bundles: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{"output_type": "display_data", "data": data, "metadata": {}} for data in bundles]
