"""Moving a fitted forecast by later releases and by market prices, with no refit."""
