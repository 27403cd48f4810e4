"""The items, in a table that can be edited."""

from typing import Any

import streamlit as st

from engine.files.item_columns import FIELDS, TEXTS

from . import draft


def show() -> None:
    now = draft.current()
    note = "Add an item in the last row. Select a row and press Delete to remove it."
    if now.whole.history is not None:
        note += " Demand is blank where the history gives it."
    st.caption(f"{note} A blank holding cost follows the unit cost.")
    config: dict[str, Any] = {}
    for field in FIELDS:
        title = "VTMR" if field.name == "vtmr" else field.name.replace("_", " ").capitalize()
        tip = f"{field.meaning[0].upper()}{field.meaning[1:]}."
        if field.name in TEXTS:
            config[field.name] = st.column_config.TextColumn(
                title, help=tip, pinned=field.name == "item"
            )
        else:
            config[field.name] = st.column_config.NumberColumn(
                title.replace(" sd", " SD"), help=tip, format="%.8g"
            )
    items = now.accepted.editable_items(now.whole)
    with st.form("line_items", border=False):
        edited = st.data_editor(
            items,
            num_rows="dynamic",
            hide_index=True,
            column_order=list(dict.fromkeys(["item", "description", *items.columns])),
            column_config=config,
            placeholder="",
            row_height=28,
            height=28 * min(len(items) + 1, 14) + 38,
            # The key stays while the line does, so that edits outlive a failed save.
            key=f"line_editor_{hash(now.whole.line)}",
        )
        if st.form_submit_button("Save the items", type="primary"):
            draft.read(now.accepted.with_edited_items(edited, now.whole.name))
            st.rerun()
