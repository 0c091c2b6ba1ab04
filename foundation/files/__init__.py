"""Safe first steps for every reader: size, encoding, XML and zip."""
