#include "framework/config/names.hpp"

#include <array>

#include "framework/config/text.hpp"

namespace experiments {
namespace {

/// In each pair, the first letter is the second with the mark.
struct Accent {
  char32_t mark;
  std::u32string_view pairs;
};

constexpr auto accents = std::to_array<Accent>({
    {0x300,
     U"ÀA ÈE ÌI ÒO ÙU àa èe ìi òo ùu ǛÜ ǜü ǸN ǹn ЀЕ ЍИ ѐе ѝи ḔĒ ḕē ṐŌ ṑō ẀW ẁw ẦÂ ầâ ẰĂ ằă "
     U"ỀÊ ềê ỒÔ ồô ỜƠ ờơ ỪƯ ừư ỲY ỳy "},
    {0x301,
     U"ÁA ÉE ÍI ÓO ÚU ÝY áa ée íi óo úu ýy ĆC ćc ĹL ĺl ŃN ńn ŔR ŕr ŚS śs ŹZ źz ǗÜ ǘü ǴG ǵg "
     U"ǺÅ ǻå ǼÆ ǽæ ǾØ ǿø ΆΑ ΈΕ ΉΗ ΊΙ ΌΟ ΎΥ ΏΩ ΐϊ άα έε ήη ίι ΰϋ όο ύυ ώω ϓϒ ЃГ ЌК ѓг ќк ḈÇ "
     U"ḉç ḖĒ ḗē ḮÏ ḯï ḰK ḱk ḾM ḿm ṌÕ ṍõ ṒŌ ṓō ṔP ṕp ṸŨ ṹũ ẂW ẃw ẤÂ ấâ ẮĂ ắă ẾÊ ếê ỐÔ ốô ỚƠ "
     U"ớơ ỨƯ ứư "},
    {0x302,
     U"ÂA ÊE ÎI ÔO ÛU âa êe îi ôo ûu ĈC ĉc ĜG ĝg ĤH ĥh ĴJ ĵj ŜS ŝs ŴW ŵw ŶY ŷy ẐZ ẑz ẬẠ ậạ "
     U"ỆẸ ệẹ ỘỌ ộọ "},
    {0x303,
     U"ÃA ÑN ÕO ãa ñn õo ĨI ĩi ŨU ũu ṼV ṽv ẪÂ ẫâ ẴĂ ẵă ẼE ẽe ỄÊ ễê ỖÔ ỗô ỠƠ ỡơ ỮƯ ữư ỸY ỹy "},
    {0x304,
     U"ĀA āa ĒE ēe ĪI īi ŌO ōo ŪU ūu ǕÜ ǖü ǞÄ ǟä ǠȦ ǡȧ ǢÆ ǣæ ǬǪ ǭǫ ȪÖ ȫö ȬÕ ȭõ ȰȮ ȱȯ ȲY ȳy "
     U"ӢИ ӣи ӮУ ӯу ḠG ḡg ḸḶ ḹḷ ṜṚ ṝṛ "},
    {0x306, U"ĂA ăa ĔE ĕe ĞG ğg ĬI ĭi ŎO ŏo ŬU ŭu ЎУ ЙИ йи ўу ӁЖ ӂж ӐА ӑа ӖЕ ӗе ḜȨ ḝȩ ẶẠ ặạ "},
    {0x307,
     U"ĊC ċc ĖE ėe ĠG ġg İI ŻZ żz ȦA ȧa ȮO ȯo ḂB ḃb ḊD ḋd ḞF ḟf ḢH ḣh ṀM ṁm ṄN ṅn ṖP ṗp ṘR "
     U"ṙr ṠS ṡs ṤŚ ṥś ṦŠ ṧš ṨṢ ṩṣ ṪT ṫt ẆW ẇw ẊX ẋx ẎY ẏy ẛſ "},
    {0x308,
     U"ÄA ËE ÏI ÖO ÜU äa ëe ïi öo üu ÿy ŸY ΪΙ ΫΥ ϊι ϋυ ϔϒ ЁЕ ЇІ ёе їі ӒА ӓа ӚӘ ӛә ӜЖ ӝж ӞЗ "
     U"ӟз ӤИ ӥи ӦО ӧо ӪӨ ӫө ӬЭ ӭэ ӰУ ӱу ӴЧ ӵч ӸЫ ӹы ḦH ḧh ṎÕ ṏõ ṺŪ ṻū ẄW ẅw ẌX ẍx ẗt "},
    {0x309, U"ẢA ảa ẨÂ ẩâ ẲĂ ẳă ẺE ẻe ỂÊ ểê ỈI ỉi ỎO ỏo ỔÔ ổô ỞƠ ởơ ỦU ủu ỬƯ ửư ỶY ỷy "},
    {0x30a, U"ÅA åa ŮU ůu ẘw ẙy "},
    {0x30b, U"ŐO őo ŰU űu ӲУ ӳу "},
    {0x30c,
     U"ČC čc ĎD ďd ĚE ěe ĽL ľl ŇN ňn ŘR řr ŠS šs ŤT ťt ŽZ žz ǍA ǎa ǏI ǐi ǑO ǒo ǓU ǔu ǙÜ ǚü "
     U"ǦG ǧg ǨK ǩk ǮƷ ǯʒ ǰj ȞH ȟh "},
    {0x30f, U"ȀA ȁa ȄE ȅe ȈI ȉi ȌO ȍo ȐR ȑr ȔU ȕu ѶѴ ѷѵ "},
    {0x311, U"ȂA ȃa ȆE ȇe ȊI ȋi ȎO ȏo ȒR ȓr ȖU ȗu "},
    {0x31b, U"ƠO ơo ƯU ưu "},
    {0x323,
     U"ḄB ḅb ḌD ḍd ḤH ḥh ḲK ḳk ḶL ḷl ṂM ṃm ṆN ṇn ṚR ṛr ṢS ṣs ṬT ṭt ṾV ṿv ẈW ẉw ẒZ ẓz ẠA ạa "
     U"ẸE ẹe ỊI ịi ỌO ọo ỢƠ ợơ ỤU ụu ỰƯ ựư ỴY ỵy "},
    {0x324, U"ṲU ṳu "},
    {0x325, U"ḀA ḁa "},
    {0x326, U"ȘS șs ȚT țt "},
    {0x327, U"ÇC çc ĢG ģg ĶK ķk ĻL ļl ŅN ņn ŖR ŗr ŞS şs ŢT ţt ȨE ȩe ḐD ḑd ḨH ḩh "},
    {0x328, U"ĄA ąa ĘE ęe ĮI įi ŲU ųu ǪO ǫo "},
    {0x32d, U"ḒD ḓd ḘE ḙe ḼL ḽl ṊN ṋn ṰT ṱt ṶU ṷu "},
    {0x32e, U"ḪH ḫh "},
    {0x330, U"ḚE ḛe ḬI ḭi ṴU ṵu "},
    {0x331, U"ḆB ḇb ḎD ḏd ḴK ḵk ḺL ḻl ṈN ṉn ṞR ṟr ṮT ṯt ẔZ ẕz ẖh "},
    {0x3099,
     U"がか ぎき ぐく げけ ごこ ざさ じし ずす ぜせ ぞそ だた ぢち づつ でて どと ばは "
     U"びひ ぶふ べへ ぼほ ゔう ゞゝ ガカ ギキ グク ゲケ ゴコ ザサ ジシ ズス ゼセ ゾソ "
     U"ダタ ヂチ ヅツ デテ ドト バハ ビヒ ブフ ベヘ ボホ ヴウ ヷワ ヸヰ ヹヱ ヺヲ ヾヽ "},
    {0x309a, U"ぱは ぴひ ぷふ ぺへ ぽほ パハ ピヒ プフ ペヘ ポホ "},
});

/// Symbols, each with the letter that Python takes it for.
constexpr std::u32string_view symbols =
    U"\u00b5μ \u03d0β \u03d1θ \u03d5φ \u03d6π \u03f0κ \u03f1ρ \u03f5ε \u210fħ \u2113l \u2126Ω "
    U"\u212aK \u212bÅ ";

/// The second of the pair that starts with the letter, or 0.
char32_t partner_of(char32_t letter, std::u32string_view pairs) {
  for (; !pairs.empty(); pairs.remove_prefix(3)) {
    if (pairs[0] == letter) return pairs[1];
  }
  return 0;
}

std::string parts_of(char32_t letter) {
  constexpr char32_t vowels = 21;
  constexpr char32_t finals = 28;
  if (const char32_t syllable = letter - U'가'; syllable < 19 * vowels * finals) {
    return utf8_of(0x1100 + syllable / finals / vowels) +
           utf8_of(0x1161 + syllable / finals % vowels) +
           (syllable % finals > 0 ? utf8_of(0x11a7 + syllable % finals) : "");
  }
  if (const char32_t plain = partner_of(letter, symbols); plain != 0) return parts_of(plain);
  for (const auto& [mark, pairs] : accents) {
    if (const char32_t base = partner_of(letter, pairs); base != 0)
      return parts_of(base) + utf8_of(mark);
  }
  return utf8_of(letter);
}

}  // namespace

std::string decomposed(std::string_view name) {
  if (!is_utf8(name)) return std::string(name);
  std::string result;
  while (!name.empty()) {
    const char32_t letter = first_character_of(name);
    result += letter < 0x80 ? utf8_of(letter) : parts_of(letter);
    name.remove_prefix(utf8_of(letter).size());
  }
  return result;
}

std::string folded(std::string_view name) { return lower_case(decomposed(name)); }

}  // namespace experiments
