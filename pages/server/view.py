"""The script that Streamlit runs for every page view.

It must not lie beside the folder `pages`, as `app.py` does. Streamlit would take that for an app
with a file for each page, and answer the first link to any other tab with "Page not found".
"""

from pages.server import startup

if __name__ == "__main__":
    startup.take_over()
    from pages import frame

    frame.show()
