package cli

import (
	"cmp"
	"os"
	"strconv"
	"strings"

	"signoff/auth/problem"
	"signoff/internal/config"
	"signoff/internal/lang"
)

// chooseLanguage comes before the parser, whose help and errors need it. A catalogue that is passed over stops nothing.
func (a *app) chooseLanguage(args []string) {
	flags := languageFlags(args)
	config.Speak(config.NewLoader(flags).LanguageEntries())
	fault := config.LanguageFault()
	switch {
	case asksForJSON(args): // some of what is worded for people goes into JSON
		lang.UseEnglish()
	case hasOtherCharset() && flags["language"] == "":
		lang.UseEnglish()
	}
	a.explain(problem.List{}.With(fault))
}

// hasOtherCharset is true of a locale such as ja_JP.eucJP, whose terminal would garble UTF-8. A Windows console takes Unicode.
func hasOtherCharset() bool {
	locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG"))
	_, charset, isNamed := strings.Cut(strings.ToLower(locale), ".")
	return isNamed && !strings.HasPrefix(charset, "utf")
}

// languageFlags finds --language and --language-dir, whatever else is wrong with the arguments.
func languageFlags(args []string) map[string]string {
	flags := map[string]string{}
	args = beforeDoubleDash(args)
	for _, key := range []string{"language", "language_dir"} {
		for i, arg := range args {
			name, value, hasValue := strings.Cut(arg, "=")
			switch {
			case name != "--"+config.FlagName(key):
			case hasValue:
				flags[key] = value
			case i+1 < len(args):
				flags[key] = args[i+1]
			}
		}
	}
	return flags
}

func asksForJSON(args []string) bool {
	asks := false
	for _, arg := range beforeDoubleDash(args) {
		name, value, hasValue := strings.Cut(arg, "=")
		if name == "--json" {
			isTrue, _ := strconv.ParseBool(value)
			asks = isTrue || !hasValue
		}
	}
	return asks
}

func beforeDoubleDash(args []string) []string {
	for i, arg := range args {
		if arg == "--" {
			return args[:i]
		}
	}
	return args
}
