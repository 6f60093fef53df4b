"""The stiffness study: six exact methods for storey stiffness, on one uniform concrete frame."""
