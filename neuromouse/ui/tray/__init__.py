"""The program as it runs all day: the tray icon, its menu, and the pointing behind them."""
