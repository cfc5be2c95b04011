# Rules that hold in every encoding.

# What a combination of sets with no name, such as g0=iso-646,g1=iso-6438, has beside its sets.
combination  controls iso-6630  replacement U+003F

# Fixed pairs. Real records code these marks in either order and mean one thing by both: a mark
# before `with` is nearer to the letter than a mark after it.
pair  U+0302 U+0306  with  U+0300 U+0301 U+0303 U+0309  # Vietnamese vowels and their tones
pair  U+0308         with  U+0300 U+0301 U+030C U+0342  # Pinyin and Greek
pair  U+0313 U+0314  with  U+0342                       # a Greek breathing under a circumflex
pair  U+0313 U+0314  with  U+0300 U+0301  side-by-side  # or to the left of an accent

# Double diacritics, which span two letters, and Unicode's left and right halves of each.
double  U+0361  halves  U+FE20 U+FE21  # ligature
double  U+0360  halves  U+FE22 U+FE23  # double tilde

# Transliterations: one way, only on request, and only for what an encoding lacks.
translit  U+00A0         as  U+0020  # no-break space
translit  U+2018 U+2019  as  U+0027  # single quotation marks
translit  U+201C U+201D  as  U+0022  # double quotation marks
translit  U+2010 U+2011 U+2012 U+2013 U+2014  as  U+002D  # hyphens and dashes

translit  U+06CC  as  U+064A  # Persian yeh
translit  U+06C1  as  U+0647  # Urdu heh goal
translit  U+06C3  as  U+0629  # Urdu teh marbuta goal

# Arabic and Persian digits.
translit  U+0660 U+06F0  as  U+0030
translit  U+0661 U+06F1  as  U+0031
translit  U+0662 U+06F2  as  U+0032
translit  U+0663 U+06F3  as  U+0033
translit  U+0664 U+06F4  as  U+0034
translit  U+0665 U+06F5  as  U+0035
translit  U+0666 U+06F6  as  U+0036
translit  U+0667 U+06F7  as  U+0037
translit  U+0668 U+06F8  as  U+0038
translit  U+0669 U+06F9  as  U+0039
