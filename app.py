"""The Streamlit entry point: ``streamlit run app.py``."""

from fl_app import shell

shell.run()
