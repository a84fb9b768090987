"""The dashboard's entry point: streamlit run app.py"""

from reliability.ui import navigation

navigation.run()
