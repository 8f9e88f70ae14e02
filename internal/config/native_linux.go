package config

const machineDir = "/etc/signoff"

// nativeLayer is empty: Linux has only the files.
func nativeLayer(Source) (layer, error) { return layer{}, nil }
