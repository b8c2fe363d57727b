"""New plugin packages, made from the templates."""
