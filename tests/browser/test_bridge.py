"""The script that stands between Streamlit and each of our components."""

import shutil

from fl_app.paths import WEB
from tests.browser.static_host import hosting


def test_updates_that_arrive_while_a_script_loads_keep_their_order(page, tmp_path):
    """Otherwise a player is left with older data, such as "Looking for the optimum…", for good."""
    shutil.copy(WEB / "bridge.js", tmp_path)
    (tmp_path / "index.html").write_text('<link rel="icon" href="data:,">')
    (tmp_path / "heard.js").write_text("export const heard = [];")
    (tmp_path / "script.js").write_text(
        'import { heard } from "./heard.js"; export default ({ data }) => heard.push(data.update);'
    )
    with hosting(tmp_path) as (address, _):
        page.goto(address)
        heard = page.evaluate(
            """async () => {
              const bridge = await import("./bridge.js");
              const script = new URL("script.js", location.href).href;
              await Promise.all([...Array(20).keys()].map((update) => bridge.default({ data: { script, update } })));
              return (await import("./heard.js")).heard;
            }"""
        )
    assert heard == list(range(20))
