"""Why a model translated as it did: the account, and its forms as text and as HTML."""
