using System.Text;

namespace ActorGeo.Formats.Tables;

/// <summary>
/// Unicode can write ñ as one character or as two, and macOS often writes two. The runtime's own normalisation does nothing under
/// invariant globalisation, so this gives form C for Latin, Greek, Cyrillic, kana and Hangul, after Unicode Standard Annex 15.
/// </summary>
internal static class UnicodeText
{
    /// <summary>Pairs of a letter and the one that it is another code for, such as the ångström sign and Å.</summary>
    private const string Duplicates =
        "\u0374ʹ\u1F71ά\u1F73έ\u1F75ή\u1F77ί\u1F79ό\u1F7Bύ\u1F7Dώ\u1FBBΆ\u1FBEι\u1FC9Έ"
        + "\u1FCBΉ\u1FD3ΐ\u1FDBΊ\u1FE3ΰ\u1FEBΎ\u1FF9Ό\u1FFBΏ\u2126Ω\u212AK\u212BÅ";

    private const int FirstSyllable = 0xAC00;
    private const int FirstLeading = 0x1100;
    private const int FirstVowel = 0x1161;
    private const int BeforeTrailing = 0x11A7;
    private const int Leadings = 19;
    private const int Vowels = 21;
    private const int Trailings = 28;

    /// <summary>A combining mark, its canonical combining class, and pairs of a letter without it and with it.</summary>
    private static readonly (char Mark, int Class, string Pairs)[] Accents =
    [
        ('\u0300', 230, "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳἀἂἁἃἈἊἉἋἐἒἑἓἘἚἙἛἠἢἡἣἨἪἩἫ"),
        ('\u0300', 230, "ἰἲἱἳἸἺἹἻὀὂὁὃὈὊὉὋὐὒὑὓὙὛὠὢὡὣὨὪὩὫαὰεὲηὴιὶοὸυὺωὼΑᾺΕῈΗῊϊῒΙῚϋῢΥῪΟῸΩῺ"),
        ('\u0301', 230, "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύωώ"),
        ('\u0301', 230, "ϒϓГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾêếÔỐôốƠỚơớƯỨưứἀἄἁἅἈἌἉἍἐἔἑἕἘἜἙἝἠἤἡἥἨἬἩἭἰἴ"),
        ('\u0301', 230, "ἱἵἸἼἹἽὀὄὁὅὈὌὉὍὐὔὑὕὙὝὠὤὡὥὨὬὩὭ"),
        ('\u0302', 230, "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"),
        ('\u0303', 230, "AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"),
        ('\u0304', 230, "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝαᾱΑᾹιῑΙῙυῡΥῩ"),
        ('\u0306', 230, "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặαᾰΑᾸιῐΙῘυῠΥῨ"),
        ('\u0307', 230, "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆwẇXẊxẋYẎyẏſẛ"),
        ('\u0308', 230, "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵЫӸыӹHḦhḧÕṎõṏŪṺūṻWẄ"),
        ('\u0308', 230, "wẅXẌxẍtẗ"),
        ('\u0309', 230, "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"),
        ('\u030A', 230, "AÅaåUŮuůwẘyẙ"),
        ('\u030B', 230, "OŐoőUŰuűУӲуӳ"),
        ('\u030C', 230, "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"),
        ('\u030F', 230, "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"),
        ('\u0311', 230, "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"),
        ('\u0313', 230, "αἀΑἈεἐΕἘηἠΗἨιἰΙἸοὀΟὈυὐωὠΩὨρῤ"),
        ('\u0314', 230, "αἁΑἉεἑΕἙηἡΗἩιἱΙἹοὁΟὉυὑΥὙωὡΩὩρῥΡῬ"),
        ('\u031B', 216, "OƠoơUƯuư"),
        ('\u0323', 220, "BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"),
        ('\u0324', 220, "UṲuṳ"),
        ('\u0325', 220, "AḀaḁ"),
        ('\u0326', 220, "SȘsșTȚtț"),
        ('\u0327', 202, "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"),
        ('\u0328', 202, "AĄaąEĘeęIĮiįUŲuųOǪoǫ"),
        ('\u032D', 220, "DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"),
        ('\u032E', 220, "HḪhḫ"),
        ('\u0330', 220, "EḚeḛIḬiḭUṴuṵ"),
        ('\u0331', 220, "BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"),
        ('\u0342', 230, "ἀἆἁἇἈἎἉἏἠἦἡἧἨἮἩἯἰἶἱἷἸἾἹἿὐὖὑὗὙὟὠὦὡὧὨὮὩὯαᾶηῆιῖϊῗυῦϋῧωῶ"),
        ('\u0345', 240, "ἀᾀἁᾁἂᾂἃᾃἄᾄἅᾅἆᾆἇᾇἈᾈἉᾉἊᾊἋᾋἌᾌἍᾍἎᾎἏᾏἠᾐἡᾑἢᾒἣᾓἤᾔἥᾕἦᾖἧᾗἨᾘἩᾙἪᾚἫᾛἬᾜἭᾝἮᾞἯᾟὠᾠὡᾡὢᾢὣᾣὤᾤὥᾥὦᾦὧᾧὨᾨὩᾩὪᾪὫᾫὬᾬὭᾭὮᾮὯᾯὰᾲαᾳ"),
        ('\u0345', 240, "άᾴᾶᾷΑᾼὴῂηῃήῄῆῇΗῌὼῲωῳώῴῶῷΩῼ"),
        ('\u3099', 8, "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼうゔゝゞカガキギ"),
        ('\u3099', 8, "クグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボウヴワヷヰヸヱヹヲヺヽヾ"),
        ('\u309A', 8, "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"),
    ];

    private static readonly Dictionary<char, int> Classes = Accents
        .DistinctBy(accent => accent.Mark)
        .ToDictionary(accent => accent.Mark, accent => accent.Class);

    private static readonly Dictionary<(char Letter, char Mark), char> Compositions = Accents
        .SelectMany(accent => accent.Pairs.Chunk(2).Select(pair => KeyValuePair.Create((pair[0], accent.Mark), pair[1])))
        .ToDictionary();

    private static readonly Dictionary<char, (char Letter, char Mark)> Decompositions = Compositions.ToDictionary(
        composition => composition.Value,
        composition => composition.Key
    );

    /// <summary>Writes each letter and its accents as one character, where Unicode has one.</summary>
    public static string Compose(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('\0', '\u02FF'))
        {
            return text;
        }

        var composed = new StringBuilder(text.Length);
        int starter = -1;
        foreach (char next in Decompose(text))
        {
            // A mark reaches its letter only past marks of a lower class.
            bool reaches = starter >= 0 && (starter == composed.Length - 1 || ClassOf(composed[^1]) < ClassOf(next));
            if (reaches && Combine(composed[starter], next) is char both)
            {
                composed[starter] = both;
                continue;
            }

            starter = ClassOf(next) == 0 ? composed.Length : starter;
            composed.Append(next);
        }

        return composed.ToString();
    }

    /// <summary>Gives the form in which names are compared: composed, and with one code for characters that look alike.</summary>
    public static string Fold(string text) => Ascii.IsValid(text) ? text : string.Concat(Compose(text).Select(Usual));

    /// <summary>Tells whether two names are the same to a reader, in any case.</summary>
    public static bool Same(string first, string second) => Fold(first).Equals(Fold(second), StringComparison.OrdinalIgnoreCase);

    public static string WithoutAccents(string text) =>
        Ascii.IsValid(text) ? text : string.Concat(Decompose(text).Where(letter => ClassOf(letter) == 0));

    /// <summary>Maps other blanks, the curly apostrophe, the micro sign and the full-width forms of ASCII.</summary>
    private static char Usual(char letter) =>
        letter switch
        {
            '\u00A0' or '\u3000' => ' ',
            '’' => '\'',
            '\u00B5' => '\u03BC',
            >= '\uFF01' and <= '\uFF5E' => (char)(letter - '\uFF01' + '!'),
            _ => letter,
        };

    private static int ClassOf(char letter) => Classes.GetValueOrDefault(letter);

    private static List<char> Decompose(string text)
    {
        var letters = new List<char>(text.Length);
        void Add(char letter)
        {
            if (Decompositions.TryGetValue(letter, out (char Letter, char Mark) parts))
            {
                Add(parts.Letter);
                Add(parts.Mark);
                return;
            }

            // Marks stand in the order of their classes. The annex's stream-safe format allows 30 in a row, which bounds the search.
            int place = letters.Count;
            while (ClassOf(letter) > 0 && place > Math.Max(0, letters.Count - 30) && ClassOf(letters[place - 1]) > ClassOf(letter))
            {
                place--;
            }

            letters.Insert(place, letter);
        }

        foreach (char letter in text)
        {
            int at = Duplicates.IndexOf(letter);
            Add(at % 2 == 0 ? Duplicates[at + 1] : letter);
        }

        return letters;
    }

    private static char? Combine(char first, char second)
    {
        int leading = first - FirstLeading;
        int vowel = second - FirstVowel;
        if (leading is >= 0 and < Leadings && vowel is >= 0 and < Vowels)
        {
            return (char)(FirstSyllable + (leading * Vowels + vowel) * Trailings);
        }

        int syllable = first - FirstSyllable;
        int trailing = second - BeforeTrailing;
        if (syllable is >= 0 and < Leadings * Vowels * Trailings && syllable % Trailings == 0 && trailing is > 0 and < Trailings)
        {
            return (char)(first + trailing);
        }

        return Compositions.TryGetValue((first, second), out char both) ? both : null;
    }
}
