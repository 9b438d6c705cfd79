"""Practice: every kind of exercise, drawn afresh and marked at once."""

import streamlit as st

from fl_app.ui import address, course_page, frame
from fl_core import InputError
from fl_core.course.addresses.page_parameters import parameters_of
from fl_core.course.pages.practice import served_practice_page

frame.enter()
query = {name: st.query_params[name] for name in parameters_of("practice").own if name in st.query_params}
for name in query:
    address.take(name)
address.write_address(query)
try:
    page = served_practice_page(query)
except InputError as error:
    address.report(f"This link cannot be opened. {error}", is_error=True)
    page = served_practice_page({})
course_page.show(page)
