"""The contract, its members and its LV."""
