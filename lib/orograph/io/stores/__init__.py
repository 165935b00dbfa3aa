"""The kinds of storage behind `locations.locate`."""
