"""What only the built site needs. The Sphinx extension is `website.extension`."""
