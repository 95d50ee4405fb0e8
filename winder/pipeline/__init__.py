"""Steps that span several rooms, shared by the commands, the console and the API."""
