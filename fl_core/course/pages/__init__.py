"""The pages that the app and the static site both show. Their HTML is in ``templates/``."""
