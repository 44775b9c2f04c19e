"""The Streamlit app. It lays out what `lsils.analysis` works out."""
