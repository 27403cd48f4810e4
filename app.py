"""The dashboard: `streamlit run app.py`.

Streamlit imports this file once, to find the server, and then runs it as `__main__` for every
page view.
"""

import streamlit as st

if __name__ == "__main__":
    from pages.shared import frame

    frame.show()
else:
    from pages.shared import server

    app = st.App(__file__, lifespan=server.lifespan, middleware=server.MIDDLEWARE)
