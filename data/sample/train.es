A Lucía le gusta nuestra maleta blanca.
El mapa blanco de Ana está en la cocina.
A Carlos le gusta el abrigo moderno.
La mochila cuesta 80 euros.
El niño no encontró la silla pequeña.
Si Lucía va a Sevilla, queremos ver este regalo negro.
¿Tienen una habitación grande con ducha para el miércoles?
¿Dónde compró el conductor un mapa?
Si Elena va a Roma, queremos usar el vestido negro.
El tren a Lisboa sale el miércoles a las diez.
El teléfono grande cuesta 55 euros.
Me gustaría llevar un sombrero grande el sábado.
Necesito usar nuestro espejo el sábado.
¿Quién vendió el cuaderno de Elena?
Perdone, ¿cuánto cuesta la cámara gris?
¿Puede llevar el coche negro, por favor?
Buenas tardes, ¿dónde está la playa?
La niña perdió este saco de dormir en la plaza grande.
La semana pasada el camarero encontró mi saco de dormir.
Necesito traer el billete de tren grande el martes.
Me gustaría reservar una habitación individual para dos noches.
Anoche la vecina encontró mi billete de tren.
Perdone, ¿cuánto cuesta el billete de tren?
Sofía no compró esta bicicleta.
¿Dónde compró el conductor mi cuaderno?
A Pablo le gusta este cuaderno azul.
El niño no encontró la botella vieja.
Si Pablo va a Lisboa, necesito ver el cuaderno verde.
El niño no perdió mi libro caro.
Esta mañana la niña usó este sombrero nuevo.
La niña no encontró una toalla moderna.
¿Quién encontró la camisa negra de Pablo?
Pablo no encontró el mapa rojo.
La semana pasada el conductor llevó mi vestido.
Si Ana va a Lisboa, me gustaría encontrar la lámpara.
Si Ana va a Madrid, quiero perder una tarjeta de crédito azul.
Si Elena va a Madrid, me gustaría perder la tarjeta de crédito nueva.
Lucía compró el cuaderno azul en el restaurante nuevo.
¿Hay un hotel cerca del parque grande?
El billete de tren rojo de Lucía está en el aeropuerto pequeño.
¿Hay una parada de autobús pequeña cerca de la parada de autobús?
Quiero traer este abrigo blanco el sábado.
Hola, ¿cuánto cuesta la bicicleta barata?
Buenas tardes, ¿cuánto cuesta nuestra silla roja?
¿Tienen una habitación individual con vistas al mar para el viernes?
A Lucía le gusta el espejo azul.
¿Puede comprar mi botella roja, por favor?
¿Puede perder la camisa, por favor?
¿Hay una cocina moderna cerca de la plaza nueva?
Nuestra camisa gris cuesta 5 euros.
Quiero ver mi chaqueta barata el jueves.
¿Dónde perdió Elena el coche?
Buenas tardes, ¿dónde está el mercado?
A Carlos le gusta este abrigo viejo.
Si Luis va a Madrid, necesito ver una botella barata.
El camarero vendió nuestra botella bonita en el jardín nuevo.
¿Dónde compró el niño nuestra silla?
Buenas tardes, ¿cuánto cuesta este libro rojo?
Si Pedro va a Madrid, me gustaría llevar la maleta.
La lámpara de Jorge está en la plaza.
Necesito ver un mapa caro el viernes.
Este libro cuesta 35 euros.
¿Dónde compró Pedro un regalo bonito?
A Carlos le gusta mi mapa.
Ana no perdió la lámpara.
El billete de tren azul de Marta está en la biblioteca nueva.
Esta mañana el cocinero vio la mochila nueva.
El cocinero compró la maleta en el hotel.
El estudiante llevó la mochila pequeña en el jardín.
El saco de dormir cuesta 95 euros.
Perdone, ¿cuánto cuesta mi billete de tren rojo?
La semana pasada Pablo vendió este cuaderno.
El cuaderno blanco de Elena está en el hotel viejo.
Elena no llevó un billete de tren.
Esta mañana Pedro usó una botella.
El conductor lo llevó anoche.
Hola, ¿cuánto cuesta nuestra mochila?
Carlos no llevó mi regalo.
Queremos usar el teléfono el martes.
Queremos reservar una habitación barata con vistas al mar para siete noches.
Hola, ¿cuánto cuesta mi tarjeta de crédito?
El espejo nuevo cuesta 25 euros.
Marta vio la maleta en la estación vieja.
Pablo usó esta tarjeta de crédito en la tienda vieja.
¿Quién usó el coche azul de Ana?
La doctora no llevó el billete de tren.
Quiero traer una tarjeta de crédito gris el lunes.
Quiero una habitación grande con vistas al mar, por favor.
Necesito usar el billete de tren barato el lunes.
¿Hay un aeropuerto cerca de la playa nueva?
Perdone, ¿dónde está la parada de autobús nueva?
¿Quién llevó la llave gris de Lucía?
¿Hay un hotel barato cerca de la estación nueva?
Jorge perdió este mapa en la tienda.
El tren a Nueva York sale el martes a las tres.
Perdone, ¿cuánto cuesta un billete de tren verde?
Buenas tardes, ¿cuánto cuesta un espejo viejo?
Hola, ¿cuánto cuesta un abrigo viejo?
¿Dónde compró la vecina esta toalla vieja?
Ayer el cocinero compró una tarjeta de crédito.
La maleta cuesta 90 euros.
Carlos no vio la silla azul.
Este libro cuesta 10 euros.
Buenas tardes, ¿dónde está la farmacia vieja?
El cocinero no usó nuestra tarjeta de crédito.
El tren a Nueva York sale el miércoles a las dos.
Pablo trajo nuestra taza de té blanca en el mercado.
Anoche la vecina trajo el regalo.
Esta mañana la vecina llevó nuestro cuaderno bonito.
La doctora vendió la taza de té pequeña en el museo.
Me gustaría reservar una habitación grande para cuatro noches.
La semana pasada la vecina trajo la mesa bonita.
La niña lo llevó anoche.
Si Elena va a Madrid, me gustaría vender el coche pequeño.
Esta mañana Luis vio un abrigo azul.
La llave de Sofía está en el hotel nuevo.
Un sombrero cuesta 90 euros.
Buenas tardes, ¿cuánto cuesta nuestro vestido azul?
Anoche Elena encontró mi mochila.
A Lucía le gusta nuestra llave azul.
El mapa rojo de Pablo está en el mercado.
¿Hay una biblioteca cerca del restaurante viejo?
¿Tienen una habitación barata con vistas al mar para el viernes?
Ayer Ana usó un coche rojo.
¿Puede vender nuestra silla, por favor?
A Luis le gusta mi cuaderno rojo.
Me gustaría usar mi chaqueta el martes.
Si Ana va a Sevilla, necesito ver este cuaderno negro.
Si Pedro va a Lisboa, quiero vender la taza de té.
Quiero reservar una habitación grande con balcón para dos noches.
¿Dónde trajo la niña este abrigo?
¿Hay una cocina cerca de la tienda nueva?
¿Tienen una habitación doble con ducha para el jueves?
Buenas tardes, ¿dónde está la parada de autobús?
El coche de Lucía está en la parada de autobús pequeña.
Anoche la niña compró el teléfono blanco.
Elena no compró este teléfono.
A Elena le gusta la lámpara gris.
Buenos días, ¿dónde está la farmacia vieja?
Hola, ¿cuánto cuesta la chaqueta gris?
El tren a Madrid sale el sábado a las siete.
Mi teléfono negro cuesta 45 euros.
Pedro usó esta llave pequeña en la parada de autobús grande.
A Carlos le gusta nuestro espejo gris.
¿Quién encontró la botella de Pedro?
¿Dónde trajo la niña este libro pequeño?
El mapa grande cuesta 55 euros.
Si Marta va a Sevilla, queremos ver mi chaqueta.
¿Dónde vio Sofía mi cámara?
¿Hay una cocina moderna cerca de la playa pequeña?
¿Puede ver un libro blanco, por favor?
¿Dónde encontró Pedro nuestra mochila?
Anoche la doctora usó nuestra maleta moderna.
La cámara de Pablo está en el hotel pequeño.
¿Tienen una habitación individual con vistas al mar para el jueves?
Me gustaría llevar nuestro libro verde el miércoles.
¿Quién usó la cámara blanca de Carlos?
¿Puede llevar nuestro billete de tren barato, por favor?
Sofía llevó nuestra llave verde en la parada de autobús.
¿Puede ver mi libro, por favor?
El niño lo trajo ayer.
¿Puede llevar mi libro, por favor?
A Carlos le gusta el coche gris.
Perdone, ¿dónde está la cocina?
¿Dónde usó el estudiante nuestro mapa nuevo?
A Pablo le gusta el saco de dormir azul.
La vecina no perdió mi cuaderno bonito.
Hola, ¿cuánto cuesta nuestra lámpara?
Si Pablo va a Londres, quiero encontrar esta camisa negra.
El tren a Lisboa sale el domingo a las tres.
¿Hay una farmacia cerca de la farmacia vieja?
Quiero reservar una habitación tranquila con ducha para dos noches.
Hola, ¿dónde está la tienda?
¿Quién trajo el espejo azul de Carlos?
A Carlos le gusta la cámara barata.
Una tarjeta de crédito cara cuesta 20 euros.
La llave de Pablo está en la plaza pequeña.
Quiero reservar una habitación individual con vistas al mar para siete noches.
Esta mañana el niño vendió un regalo verde.
Necesito reservar una habitación grande con vistas al mar para cinco noches.
El coche de Pablo está en el jardín pequeño.
El tren a Madrid sale el lunes a las ocho.
¿Tienen una habitación barata con balcón para el jueves?
¿Puede encontrar esta toalla, por favor?
La tarjeta de crédito verde de Ana está en el museo.
Me gustaría ver esta tarjeta de crédito pequeña el jueves.
El niño no encontró este espejo azul.
Quiero vender nuestro teléfono viejo el martes.
Marta compró mi espejo azul en el mercado grande.
A Jorge le gusta la llave.
El estudiante no vendió el sombrero viejo.
El camarero usó nuestro espejo barato en la biblioteca grande.
Si Lucía va a Londres, necesito encontrar un saco de dormir bonito.
Hola, ¿dónde está la farmacia pequeña?
La profesora no usó la toalla.
¿Puede traer mi chaqueta nueva, por favor?
Pablo trajo la mesa en el aeropuerto viejo.
¿Quién perdió el cuaderno de Jorge?
¿Dónde perdió la doctora la bicicleta?
Perdone, ¿cuánto cuesta una silla cara?
Necesito reservar una habitación barata con ducha para seis noches.
Una tarjeta de crédito vieja cuesta 10 euros.
Me gustaría reservar una habitación tranquila con ducha para cuatro noches.
¿Quién llevó el libro de Carlos?
¿Hay una cocina cerca del museo viejo?
El espejo negro de Jorge está en el mercado pequeño.
Ayer el camarero perdió mi maleta.
Queremos reservar una habitación grande con balcón para diez noches.
Necesito reservar una habitación doble con vistas al mar para dos noches.
Buenas tardes, ¿dónde está el museo nuevo?
¿Dónde usó Ana nuestra cámara pequeña?
¿Dónde llevó la profesora una maleta blanca?
La mochila de Carlos está en el jardín viejo.
¿Quién usó la mesa negra de Marta?
¿Quién llevó la cámara gris de Pablo?
Si Jorge va a Sevilla, me gustaría encontrar nuestra maleta pequeña.
A Jorge le gusta el espejo moderno.
¿Quién usó la chaqueta blanca de Pablo?
La semana pasada la vecina vio la camisa.
El tren a Londres sale el lunes a las tres.
El tren a Madrid sale el sábado a las cinco.
La doctora compró este cuaderno caro en la parada de autobús grande.
El tren a Sevilla sale el sábado a las cinco.
El tren a Lisboa sale el domingo a las dos.
Ayer Luis perdió un libro azul.
La semana pasada Marta compró el vestido rojo.
El tren a Lisboa sale el miércoles a las cuatro.
¿Quién llevó el billete de tren de Carlos?
¿Hay un parque pequeño cerca del jardín?
Sofía vendió el cuaderno barato en el museo nuevo.
A Carlos le gusta el regalo.
Me gustaría reservar una habitación individual para cuatro noches.
Buenos días, ¿dónde está el aeropuerto pequeño?
El estudiante no llevó mi tarjeta de crédito azul.
¿Hay un museo cerca de la playa nueva?
El tren a Lisboa sale el lunes a las cinco.
A Sofía le gusta mi botella barata.
¿Tienen una habitación doble para el domingo?
Lucía usó esta toalla roja en el aeropuerto viejo.
Si Sofía va a Roma, me gustaría ver una cámara moderna.
A Pedro le gusta nuestro billete de tren.
El tren a Lisboa sale el miércoles a las dos.
Queremos reservar una habitación tranquila con ducha para cinco noches.
¿Hay un jardín cerca de la plaza?
Queremos vender mi llave el sábado.
El niño encontró una lámpara cara en el mercado grande.
Jorge lo perdió la semana pasada.
¿Tienen una habitación barata para el domingo?
A Ana le gusta este saco de dormir negro.
¿Hay un restaurante cerca del parque grande?
La camisa blanca de Pablo está en la parada de autobús.
Queremos reservar una habitación barata para diez noches.
Perdone, ¿cuánto cuesta la maleta?
El vestido azul de Ana está en el jardín nuevo.
¿Dónde vio el conductor el billete de tren negro?
El niño vio mi taza de té gris en la biblioteca.
El tren a Lisboa sale el martes a las cinco.
Hola, ¿dónde está la playa pequeña?
¿Quién usó la cámara de Ana?
Necesito traer una botella verde el jueves.
Queremos traer nuestra tarjeta de crédito gris el martes.
Si Pedro va a Londres, queremos ver nuestro teléfono gris.
Perdone, ¿cuánto cuesta esta silla negra?
¿Puede vender nuestra mochila, por favor?
¿Hay una parada de autobús bonita cerca de la estación pequeña?
¿Tienen una habitación grande con vistas al mar para el lunes?
Un billete de tren viejo cuesta 40 euros.
¿Hay una farmacia cerca del parque grande?
Necesito reservar una habitación grande con balcón para siete noches.
El tren a Londres sale el domingo a las cuatro.
El tren a Lisboa sale el lunes a las tres.
El vestido rojo de Marta está en el mercado.
El cocinero no vio este espejo caro.
Me gustaría ver mi cuaderno viejo el sábado.
¿Dónde perdió Ana nuestra mochila roja?
Queremos perder la cámara moderna el sábado.
La llave de Marta está en el jardín pequeño.
Luis lo trajo anoche.
Me gustaría reservar una habitación tranquila con ducha para cinco noches.
Quiero vender nuestra camisa verde el miércoles.
Buenos días, ¿cuánto cuesta la toalla moderna?
Buenos días, ¿cuánto cuesta el abrigo pequeño?
La niña trajo la botella en la estación grande.
El tren a Madrid sale el jueves a las dos.
El tren a Roma sale el lunes a las cuatro.
¿Puede vender esta llave negra, por favor?
¿Dónde encontró la niña el libro barato?
Buenas tardes, ¿cuánto cuesta el vestido moderno?
La semana pasada Ana usó el billete de tren.
Perdone, ¿dónde está el restaurante viejo?
Sofía lo encontró anoche.
Jorge lo vendió ayer.
Queremos perder el espejo azul el martes.
Hola, ¿cuánto cuesta nuestra cámara azul?
¿Puede traer nuestro cuaderno azul, por favor?
La camisa de Carlos está en la farmacia.
¿Hay un hotel cerca de la playa grande?
Anoche la doctora perdió el cuaderno.
Quiero reservar una habitación doble con balcón para seis noches.
Quiero perder el vestido el lunes.
El libro blanco cuesta 35 euros.
El cuaderno de Lucía está en el parque viejo.
Me gustaría reservar una habitación grande con ducha para dos noches.
A Luis le gusta mi regalo.
¿Hay un aeropuerto moderno cerca del restaurante?
Si Luis va a Sevilla, me gustaría perder una silla bonita.
La semana pasada Pablo usó mi billete de tren nuevo.
El teléfono rojo de Lucía está en la parada de autobús.
Si Marta va a Londres, queremos perder esta taza de té azul.
El camarero no llevó un regalo pequeño.
¿Dónde vendió el cocinero el regalo gris?
El niño no perdió esta silla bonita.
El cocinero lo vendió ayer.
¿Quién vio el coche gris de Pablo?
¿Hay una plaza pequeña cerca del aeropuerto?
A Ana le gusta el billete de tren.
A Sofía le gusta el mapa gris.
Necesito reservar una habitación tranquila con vistas al mar para tres noches.
Quiero reservar una habitación individual con balcón para siete noches.
El camarero perdió una botella cara en la plaza pequeña.
Buenas tardes, ¿cuánto cuesta el coche bonito?
La vecina no trajo el mapa viejo.
A Elena le gusta el sombrero grande.
Quiero una habitación individual con vistas al mar, por favor.
Perdone, ¿cuánto cuesta el mapa?
Buenos días, ¿cuánto cuesta el teléfono blanco?
A Pedro le gusta esta tarjeta de crédito azul.
El tren a Londres sale el domingo a las ocho.
Si Ana va a Madrid, necesito ver el cuaderno viejo.
Necesito reservar una habitación tranquila con ducha para cuatro noches.
La doctora lo perdió esta mañana.
Carlos encontró la tarjeta de crédito en el jardín pequeño.
Necesito reservar una habitación barata con ducha para cinco noches.
A Pedro le gusta una silla gris.
Queremos reservar una habitación doble con ducha para cuatro noches.
¿Quién compró el regalo de Jorge?
La doctora no vio nuestro cuaderno.
Buenos días, ¿cuánto cuesta un cuaderno blanco?
¿Puede perder el libro, por favor?
Ayer Elena usó la lámpara.
Si Sofía va a Lisboa, queremos comprar un coche gris.
Anoche Ana usó nuestra botella.
¿Hay una playa cerca de la estación nueva?
El sombrero cuesta 95 euros.
¿Hay una farmacia barata cerca del restaurante viejo?
Perdone, ¿dónde está la cocina pequeña?
Ayer Sofía usó el saco de dormir pequeño.
Perdone, ¿dónde está el aeropuerto?
¿Quién llevó el billete de tren gris de Luis?
¿Dónde compró la doctora este vestido?
Me gustaría reservar una habitación individual con vistas al mar para seis noches.
A Marta le gusta la chaqueta grande.
El tren a Londres sale el jueves a las tres.
¿Dónde llevó Luis una botella?
Necesito reservar una habitación doble para tres noches.
Mi chaqueta cuesta 5 euros.
La vecina no vendió esta mesa bonita.
Buenas tardes, ¿cuánto cuesta esta silla?
La mesa cara cuesta 25 euros.
Esta mañana el niño compró el espejo pequeño.
¿Hay un restaurante cerca del museo?
El cocinero compró esta mesa en el parque.
La chaqueta roja de Pedro está en el restaurante.
El niño lo compró esta mañana.
¿Quién vendió la chaqueta verde de Sofía?
¿Quién llevó la silla de Pablo?
El abrigo gris de Pedro está en la estación nueva.
Pedro no compró nuestra cámara bonita.
El conductor no perdió la tarjeta de crédito.
El conductor usó esta mochila pequeña en el hotel.
Queremos usar nuestra botella el miércoles.
¿Dónde trajo la niña una taza de té grande?
La camisa verde de Luis está en la plaza pequeña.
¿Puede comprar mi vestido nuevo, por favor?
¿Quién perdió la llave azul de Pablo?
A Pedro le gusta una chaqueta.
Buenas tardes, ¿dónde está el museo grande?
¿Quién compró la silla roja de Pablo?
Me gustaría reservar una habitación barata con ducha para diez noches.
Sofía lo usó esta mañana.
¿Puede traer nuestra taza de té blanca, por favor?
Queremos comprar este coche bonito el viernes.
Sofía no llevó esta maleta bonita.
¿Quién vendió el teléfono blanco de Elena?
¿Puede llevar nuestro abrigo negro, por favor?
Nuestro cuaderno barato cuesta 90 euros.
A Elena le gusta mi mochila barata.
La semana pasada la doctora perdió la toalla gris.
Me gustaría vender un abrigo grande el jueves.
¿Quién compró el teléfono rojo de Marta?
Quiero usar esta camisa roja el lunes.
¿Puede ver la mesa, por favor?
Luis lo encontró ayer.
Me gustaría usar el regalo el lunes.
¿Tienen una habitación individual para el domingo?
El conductor no vio esta bicicleta azul.
La mochila blanca de Luis está en el mercado.
La mesa de Pablo está en la farmacia nueva.
El conductor llevó la mochila grande en el aeropuerto.
¿Puede vender la maleta negra, por favor?
A Luis le gusta el regalo moderno.
A Elena le gusta mi mesa verde.
La botella azul de Jorge está en la biblioteca.
Esta botella cuesta 30 euros.
¿Hay un parque cerca del restaurante grande?
Esta mesa cuesta 25 euros.
A Luis le gusta nuestro espejo blanco.
¿Hay una farmacia cerca del hotel nuevo?
Pedro encontró un libro bonito en el mercado grande.
El estudiante no encontró mi mapa barato.
La profesora no encontró mi botella.
¿Puede comprar mi maleta nueva, por favor?
Buenos días, ¿cuánto cuesta nuestro teléfono viejo?
¿Quién perdió la silla gris de Sofía?
¿Dónde vendió el cocinero nuestro vestido verde?
¿Dónde vio el camarero nuestra botella nueva?
Jorge llevó el cuaderno viejo en la estación.
El tren a Londres sale el martes a las ocho.
Mi cuaderno grande cuesta 40 euros.
¿Quién vio la mesa de Pedro?
¿Hay una parada de autobús cerca de la parada de autobús pequeña?
Lucía vio el regalo grande en la playa nueva.
¿Tienen una habitación individual con balcón para el domingo?
Perdone, ¿cuánto cuesta la botella verde?
¿Tienen una habitación tranquila para el viernes?
Ana trajo esta cámara en el mercado viejo.
Me gustaría reservar una habitación doble para tres noches.
¿Quién trajo la chaqueta de Pablo?
Ayer la vecina perdió un coche.
La toalla roja de Jorge está en la playa pequeña.
A Luis le gusta la cámara negra.
¿Hay un museo cerca de la estación vieja?
Quiero reservar una habitación grande con vistas al mar para cinco noches.
La semana pasada Elena vendió nuestra llave.
¿Quién vendió el saco de dormir negro de Elena?
Perdone, ¿cuánto cuesta una silla?
La niña no trajo el vestido.
El cocinero lo compró anoche.
¿Dónde compró el niño una mesa barata?
¿Dónde perdió Carlos mi saco de dormir grande?
La doctora trajo mi chaqueta en el mercado.
Elena no llevó mi lámpara gris.
¿Puede llevar esta tarjeta de crédito cara, por favor?
La niña lo vendió esta mañana.
¿Hay un jardín cerca del parque viejo?
La tarjeta de crédito gris de Sofía está en la plaza grande.
Esta mañana el camarero compró el cuaderno rojo.
Si Jorge va a Madrid, necesito perder una cámara gris.
Un espejo blanco cuesta 55 euros.
Si Pedro va a Londres, necesito llevar el vestido moderno.
¿Puede usar una chaqueta, por favor?
¿Quién llevó el espejo rojo de Elena?
Si Marta va a Nueva York, quiero perder mi botella.
Esta mañana Jorge trajo la botella cara.
Luis lo compró la semana pasada.
¿Dónde usó la niña nuestra bicicleta?
El tren a Nueva York sale el miércoles a las cinco.
Una maleta roja cuesta 90 euros.
Jorge vio nuestra mochila en el parque pequeño.
¿Dónde perdió Marta nuestra taza de té moderna?
¿Hay una cocina cerca de la estación grande?
Lucía trajo la cámara grande en la biblioteca grande.
¿Dónde vendió Pedro la cámara azul?
Ana lo trajo la semana pasada.
¿Dónde perdió el estudiante esta toalla gris?
¿Quién usó el mapa verde de Ana?
Si Elena va a Roma, queremos perder este regalo pequeño.
Si Luis va a Sevilla, me gustaría comprar la cámara bonita.
La profesora lo llevó anoche.
El tren a Nueva York sale el viernes a las cuatro.
Sofía usó nuestro vestido en el museo.
Ayer el conductor compró la maleta.
Si Lucía va a Nueva York, necesito llevar una botella vieja.
A Ana le gusta un saco de dormir nuevo.
¿Quién usó el coche verde de Pablo?
¿Puede perder esta botella, por favor?
A Marta le gusta este vestido.
Quiero llevar nuestra camisa el viernes.
Sofía no vio un saco de dormir.
Necesito reservar una habitación doble para dos noches.
El niño no vio el sombrero grande.
¿Hay una cocina cerca del jardín nuevo?
¿Dónde usó el camarero una bicicleta?
¿Puede vender este sombrero gris, por favor?
¿Quién perdió el libro blanco de Lucía?
El cuaderno rojo de Luis está en la farmacia grande.
Si Luis va a Sevilla, quiero usar un libro rojo.
El conductor lo llevó esta mañana.
El tren a Nueva York sale el jueves a las cuatro.
A Jorge le gusta este libro bonito.
A Marta le gusta un regalo.
El cocinero lo usó anoche.
Perdone, ¿cuánto cuesta el saco de dormir?
¿Hay una estación cerca del parque viejo?
Jorge encontró la chaqueta gris en el restaurante grande.
Marta lo vendió la semana pasada.
¿Puede usar mi taza de té, por favor?
El tren a Nueva York sale el jueves a las ocho.
La lámpara gris de Lucía está en la cocina grande.
¿Dónde usó el cocinero la silla?
Si Jorge va a Londres, queremos llevar mi abrigo gris.
El tren a Madrid sale el lunes a las seis.
Hola, ¿dónde está el restaurante pequeño?
¿Puede comprar mi tarjeta de crédito bonita, por favor?
Buenas tardes, ¿dónde está la cocina nueva?
Necesito reservar una habitación grande para cinco noches.
Buenos días, ¿cuánto cuesta nuestro saco de dormir barato?
Quiero ver la bicicleta azul el jueves.
¿Tienen una habitación grande con ducha para el domingo?
Pablo vendió nuestra taza de té en la estación.
El cocinero encontró la lámpara en el hotel grande.
La chaqueta negra cuesta 50 euros.
Ayer el conductor vendió el vestido.
Queremos ver el vestido azul el viernes.
¿Dónde trajo el cocinero nuestra tarjeta de crédito pequeña?
Quiero comprar el cuaderno viejo el miércoles.
La profesora compró una silla en el aeropuerto.
¿Hay un museo moderno cerca del parque grande?
¿Quién vio el mapa de Ana?
Si Pablo va a Madrid, me gustaría traer la toalla.
¿Quién compró el regalo de Marta?
A Carlos le gusta el mapa pequeño.
Si Carlos va a Nueva York, me gustaría perder mi vestido.
Hola, ¿dónde está la farmacia?
El libro rojo de Elena está en la playa.
El libro negro de Marta está en la cocina.
La doctora no encontró mi cámara azul.
La semana pasada la profesora usó mi llave vieja.
Necesito reservar una habitación tranquila para ocho noches.
La semana pasada Ana llevó una taza de té pequeña.
Me gustaría reservar una habitación doble para cinco noches.
La niña no trajo una silla.
El tren a Nueva York sale el jueves a las diez.
Esta mañana Lucía vio el billete de tren.
A Jorge le gusta el coche.
Jorge usó un regalo en la tienda nueva.
Ana trajo el espejo en la farmacia vieja.
El tren a Roma sale el miércoles a las dos.
Hola, ¿cuánto cuesta la taza de té negra?
Lucía lo encontró anoche.
¿Quién encontró la silla de Ana?
¿Hay una cocina cerca de la plaza vieja?
¿Puede comprar este libro, por favor?
Quiero reservar una habitación grande con balcón para tres noches.
El tren a Nueva York sale el lunes a las seis.
A Marta le gusta una llave nueva.
¿Quién compró la tarjeta de crédito azul de Sofía?
¿Puede llevar el billete de tren pequeño, por favor?
La profesora perdió la chaqueta en el parque pequeño.
Ana lo encontró la semana pasada.
Queremos reservar una habitación tranquila con vistas al mar para tres noches.
¿Puede perder esta botella blanca, por favor?
Una maleta cuesta 35 euros.
La semana pasada Lucía perdió mi toalla pequeña.
A Elena le gusta el sombrero pequeño.
¿Tienen una habitación doble con ducha para el martes?
El camarero lo perdió anoche.
La semana pasada el conductor trajo la tarjeta de crédito roja.
¿Hay una farmacia cerca del restaurante viejo?
Hola, ¿cuánto cuesta este espejo?
Me gustaría reservar una habitación individual con balcón para seis noches.
El conductor no vio este vestido.
¿Quién vio la silla verde de Sofía?
Nuestra mochila cuesta 85 euros.
¿Quién trajo la lámpara gris de Marta?
Pablo lo perdió anoche.
¿Dónde vendió Elena el sombrero blanco?
A Jorge le gusta la botella vieja.
¿Dónde compró Elena mi camisa bonita?
Ayer Carlos usó una llave bonita.
¿Puede llevar la mochila, por favor?
Quiero ver un abrigo el lunes.
¿Puede encontrar una chaqueta bonita, por favor?
Buenas tardes, ¿dónde está la biblioteca pequeña?
Carlos no compró la cámara.
Buenos días, ¿cuánto cuesta la toalla verde?
Si Lucía va a Londres, me gustaría encontrar la cámara.
La doctora encontró la silla vieja en el restaurante.
El estudiante no perdió nuestra taza de té.
¿Dónde trajo la vecina nuestra camisa?
El conductor lo vio ayer.
¿Dónde usó Pedro esta silla verde?
El niño trajo una taza de té en la cocina grande.
¿Hay una farmacia bonita cerca de la biblioteca pequeña?
Buenos días, ¿cuánto cuesta la mochila?
El sombrero blanco de Ana está en la parada de autobús.
A Jorge le gusta nuestro sombrero verde.
¿Tienen una habitación barata con ducha para el domingo?
Si Jorge va a Sevilla, necesito ver la mesa gris.
Buenas tardes, ¿cuánto cuesta la bicicleta grande?
¿Tienen una habitación barata con balcón para el sábado?
¿Quién perdió la botella negra de Marta?
¿Dónde perdió la profesora esta taza de té bonita?
Anoche el estudiante llevó una bicicleta nueva.
A Carlos le gusta la mesa.
¿Hay un museo cerca del aeropuerto?
¿Quién encontró el cuaderno rojo de Luis?
Esta mañana la doctora usó mi billete de tren pequeño.
Luis no llevó mi regalo.
El tren a Londres sale el domingo a las diez.
La profesora lo vio esta mañana.
El teléfono gris de Ana está en el mercado.
¿Quién usó la silla azul de Elena?
Necesito reservar una habitación doble con balcón para cuatro noches.
La semana pasada la profesora trajo el cuaderno rojo.
La vecina no compró el sombrero viejo.
Pablo no vio un coche.
A Luis le gusta nuestro mapa rojo.
Un coche rojo cuesta 80 euros.
Pedro no compró mi maleta.
El tren a Roma sale el viernes a las siete.
El espejo rojo de Jorge está en la farmacia nueva.
¿Quién trajo el mapa de Pablo?
El regalo negro de Luis está en la cocina grande.
Hola, ¿dónde está la plaza pequeña?
Si Ana va a Madrid, necesito ver nuestro coche barato.
A Pedro le gusta nuestra botella blanca.
¿Puede ver nuestra silla pequeña, por favor?
Queremos perder un saco de dormir grande el lunes.
¿Quién trajo la llave de Marta?
Quiero encontrar esta botella vieja el jueves.
La vecina vio la toalla en la tienda nueva.
Este vestido azul cuesta 60 euros.
¿Quién compró la llave verde de Carlos?
La vecina no vio mi coche.
A Marta le gusta nuestro abrigo.
Pedro no perdió nuestra chaqueta nueva.
¿Puede vender el vestido, por favor?
Elena lo compró la semana pasada.
¿Quién llevó la taza de té de Carlos?
La chaqueta verde de Jorge está en la playa pequeña.
Me gustaría ver mi silla el domingo.
El tren a Lisboa sale el jueves a las dos.
Esta mañana Elena compró la mesa vieja.
El regalo cuesta 35 euros.
El tren a Londres sale el sábado a las tres.
Quiero perder el coche el miércoles.
¿Tienen una habitación grande con balcón para el jueves?
La lámpara de Pablo está en el jardín.
El espejo azul de Luis está en el museo pequeño.
La tarjeta de crédito cuesta 30 euros.
Quiero reservar una habitación tranquila con vistas al mar para dos noches.
El espejo de Pedro está en la biblioteca vieja.
La semana pasada el niño vio nuestro coche.
Esta silla negra cuesta 55 euros.
La vecina no compró un libro negro.
La camisa verde de Lucía está en el restaurante pequeño.
Si Pedro va a Roma, me gustaría traer un sombrero negro.
El cuaderno de Lucía está en la estación vieja.
Quiero reservar una habitación individual para tres noches.
¿Puede vender una botella, por favor?
Jorge lo usó esta mañana.
¿Quién usó la maleta azul de Sofía?
El abrigo negro de Elena está en la farmacia.
El tren a Sevilla sale el jueves a las tres.
Esta mañana Pedro perdió el vestido verde.
La tarjeta de crédito azul de Sofía está en la biblioteca vieja.
Buenas tardes, ¿cuánto cuesta el saco de dormir nuevo?
El teléfono rojo de Sofía está en la estación pequeña.
El saco de dormir azul de Pedro está en el restaurante.
Anoche Pablo usó esta taza de té.
¿Hay una playa cerca de la biblioteca pequeña?
El cocinero lo vio anoche.
Perdone, ¿cuánto cuesta mi chaqueta pequeña?
¿Hay una playa cerca del mercado nuevo?
A Elena le gusta mi taza de té gris.
Carlos usó esta lámpara en el jardín.
¿Hay una tienda moderna cerca del restaurante grande?
La semana pasada Marta trajo nuestro sombrero barato.
Quiero ver mi cuaderno caro el domingo.
A Pedro le gusta el abrigo blanco.
Quiero reservar una habitación barata con vistas al mar para diez noches.
Esta mañana el conductor usó esta cámara vieja.
Me gustaría reservar una habitación barata con ducha para cuatro noches.
El espejo gris de Luis está en el museo.
¿Puede perder este vestido, por favor?
Si Marta va a Lisboa, queremos traer la chaqueta.
A Elena le gusta nuestra botella azul.
El cocinero llevó la taza de té barata en la parada de autobús nueva.
El saco de dormir de Sofía está en la estación nueva.
¿Dónde vendió el cocinero mi toalla vieja?
¿Dónde llevó la niña nuestro libro?
Buenos días, ¿dónde está el hotel grande?
Buenos días, ¿cuánto cuesta el cuaderno negro?
¿Dónde usó la niña nuestro mapa?
¿Dónde trajo Sofía el regalo blanco?
Quiero una habitación individual con balcón, por favor.
La niña llevó esta taza de té en el jardín grande.
¿Quién vendió el cuaderno gris de Pedro?
Hola, ¿cuánto cuesta nuestra maleta grande?
Perdone, ¿cuánto cuesta esta silla?
¿Puede vender la chaqueta, por favor?
¿Puede vender esta toalla vieja, por favor?
Necesito reservar una habitación tranquila con balcón para dos noches.
¿Puede llevar el billete de tren, por favor?
¿Tienen una habitación tranquila con ducha para el jueves?
¿Dónde vendió Sofía nuestro libro?
Nuestro saco de dormir grande cuesta 10 euros.
El tren a Madrid sale el domingo a las ocho.
La llave gris de Carlos está en la farmacia vieja.
¿Puede ver un vestido rojo, por favor?
La semana pasada el estudiante encontró un libro.
¿Dónde perdió Luis la taza de té?
¿Dónde compró Luis mi teléfono viejo?
Carlos lo encontró esta mañana.
¿Puede traer mi libro grande, por favor?
Me gustaría ver la camisa nueva el domingo.
¿Puede ver la camisa blanca, por favor?
Me gustaría vender la lámpara grande el martes.
A Sofía le gusta este regalo.
El tren a Londres sale el viernes a las cinco.
¿Hay un museo cerca del hotel pequeño?
A Sofía le gusta mi camisa blanca.
Si Lucía va a Sevilla, me gustaría encontrar nuestra silla azul.
Si Pedro va a Sevilla, quiero traer esta silla bonita.
Necesito traer la toalla el jueves.
La semana pasada Carlos compró este coche grande.
¿Hay un mercado cerca de la playa?
¿Puede vender nuestra cámara pequeña, por favor?
Quiero reservar una habitación individual para diez noches.
Quiero reservar una habitación doble con vistas al mar para ocho noches.
¿Quién trajo el libro de Elena?
Mi vestido grande cuesta 10 euros.
La chaqueta cara cuesta 10 euros.
El tren a Londres sale el sábado a las dos.
Necesito reservar una habitación individual con ducha para cuatro noches.
¿Hay una plaza cerca de la parada de autobús pequeña?
Mi tarjeta de crédito cuesta 80 euros.
La botella de Elena está en el jardín pequeño.
Jorge lo perdió esta mañana.
¿Puede traer esta chaqueta barata, por favor?
Este coche bonito cuesta 50 euros.
¿Hay una parada de autobús cerca del museo grande?
La niña trajo nuestra mochila azul en el jardín nuevo.
¿Quién vio el vestido de Marta?
Sofía no encontró mi lámpara pequeña.
¿Dónde usó Elena nuestro coche rojo?
La botella roja de Pablo está en el jardín viejo.
La doctora no vio este cuaderno.
El estudiante lo usó anoche.
El camarero no llevó mi silla pequeña.
El abrigo blanco cuesta 75 euros.
Buenas tardes, ¿cuánto cuesta la maleta?
Si Marta va a Roma, quiero usar la botella moderna.
A Carlos le gusta nuestra camisa.
¿Dónde llevó el camarero el sombrero?
El tren a Londres sale el sábado a las siete.
A Luis le gusta nuestra tarjeta de crédito.
Anoche Pedro usó mi taza de té azul.
El tren a Madrid sale el sábado a las tres.
Lucía no compró nuestra cámara.
El coche barato cuesta 15 euros.
¿Quién encontró la bicicleta de Sofía?
Necesito llevar una toalla azul el miércoles.
Necesito ver mi bicicleta nueva el sábado.
La niña no vio nuestro saco de dormir nuevo.
Si Lucía va a Nueva York, me gustaría comprar una camisa cara.
Hola, ¿cuánto cuesta mi regalo?
Perdone, ¿cuánto cuesta esta bicicleta barata?
Si Elena va a Lisboa, necesito traer nuestra bicicleta cara.
Mi camisa bonita cuesta 25 euros.
La cámara vieja cuesta 70 euros.
Ana no encontró la camisa.
La niña vio el cuaderno en el jardín grande.
La semana pasada el conductor compró mi camisa cara.
¿Hay una plaza cerca del aeropuerto viejo?
¿Quién vio la chaqueta verde de Pablo?
Si Ana va a Madrid, quiero perder un libro grande.
Buenas tardes, ¿cuánto cuesta mi regalo?
A Pedro le gusta nuestra mochila.
¿Quién perdió el espejo azul de Pedro?
¿Quién compró el saco de dormir azul de Marta?
¿Dónde usó el cocinero un mapa?
Buenos días, ¿dónde está el jardín?
¿Quién llevó la mochila verde de Elena?
Queremos reservar una habitación doble para tres noches.
¿Dónde trajo la vecina un vestido?
Necesito reservar una habitación barata con vistas al mar para siete noches.
Luis lo vendió ayer.
A Marta le gusta esta botella azul.
La doctora perdió esta camisa en la cocina vieja.
El coche azul de Sofía está en la cocina vieja.
¿Quién usó el abrigo de Jorge?
Pablo lo usó la semana pasada.
El tren a Londres sale el viernes a las dos.
Este teléfono rojo cuesta 85 euros.
El tren a Madrid sale el miércoles a las tres.
Si Sofía va a Sevilla, queremos encontrar esta mesa roja.
¿Hay una tienda cerca del restaurante grande?
El estudiante usó un libro rojo en la playa.
El tren a Nueva York sale el viernes a las seis.
¿Dónde llevó la profesora mi cuaderno pequeño?
Buenos días, ¿cuánto cuesta la taza de té roja?
¿Hay una cocina grande cerca del aeropuerto grande?
Ayer Elena compró mi cuaderno azul.
El vestido negro de Luis está en el jardín.
¿Quién compró la toalla azul de Sofía?
¿Hay un mercado cerca del restaurante?
Quiero perder un vestido moderno el domingo.
El conductor lo vendió anoche.
¿Quién llevó la toalla negra de Sofía?
Marta no usó un libro azul.
¿Dónde encontró Pedro una mesa cara?
¿Tienen una habitación individual con balcón para el martes?
El cuaderno cuesta 85 euros.
A Luis le gusta este cuaderno.
Esta mañana el niño encontró esta silla blanca.
Necesito traer nuestra tarjeta de crédito barata el martes.
¿Quién vio la bicicleta verde de Jorge?
Perdone, ¿cuánto cuesta una bicicleta?
Si Pablo va a Nueva York, quiero ver este espejo bonito.
Esta lámpara blanca cuesta 20 euros.
¿Dónde encontró Lucía mi lámpara?
La semana pasada el cocinero vendió nuestro mapa bonito.
Si Pablo va a Madrid, necesito usar la tarjeta de crédito nueva.
Si Elena va a Roma, quiero ver mi mochila bonita.
El tren a Lisboa sale el lunes a las dos.
El espejo grande cuesta 95 euros.
Si Ana va a Londres, necesito traer mi silla.
¿Puede ver mi abrigo bonito, por favor?
Elena no vio la taza de té.
Me gustaría comprar el sombrero el miércoles.
Si Jorge va a Sevilla, me gustaría traer mi silla moderna.
La niña lo llevó esta mañana.
¿Hay una parada de autobús cara cerca de la estación vieja?
Quiero vender esta mochila el martes.
¿Quién perdió el billete de tren de Lucía?
¿Dónde perdió la doctora una silla blanca?
Marta vio nuestra tarjeta de crédito blanca en el hotel.
Buenas tardes, ¿dónde está la playa vieja?
¿Hay una farmacia grande cerca de la estación?
Ayer el cocinero llevó mi silla gris.
¿Hay un hotel cerca del aeropuerto?
El tren a Lisboa sale el miércoles a las tres.
El niño lo usó la semana pasada.
El cuaderno caro cuesta 45 euros.
A Ana le gusta nuestra lámpara.
Esta mañana Luis vio el sombrero.
¿Hay un aeropuerto caro cerca del restaurante grande?
¿Tienen una habitación grande con balcón para el viernes?
A Lucía le gusta una chaqueta barata.
¿Quién encontró el libro rojo de Jorge?
¿Quién perdió el espejo gris de Pedro?
¿Puede ver esta bicicleta, por favor?
El tren a Sevilla sale el viernes a las dos.
Si Ana va a Sevilla, me gustaría vender mi billete de tren.
¿Tienen una habitación doble con vistas al mar para el viernes?
Ayer Pablo trajo un billete de tren.
El regalo blanco de Pablo está en la tienda pequeña.
A Pedro le gusta este cuaderno.
¿Hay una biblioteca cerca del hotel pequeño?
Queremos reservar una habitación tranquila para cuatro noches.
El tren a Nueva York sale el miércoles a las diez.
Perdone, ¿dónde está el restaurante?
Si Carlos va a Nueva York, necesito perder un espejo.
A Pedro le gusta el sombrero blanco.
Si Pablo va a Nueva York, queremos vender una taza de té.
¿Quién compró el billete de tren de Lucía?
Me gustaría reservar una habitación individual con ducha para siete noches.
¿Quién llevó el regalo de Luis?
El camarero no encontró mi camisa bonita.
Elena perdió esta cámara en la parada de autobús.
Necesito reservar una habitación doble con balcón para ocho noches.
Necesito ver esta mochila negra el miércoles.
La llave de Lucía está en la tienda pequeña.
La mochila azul de Elena está en el aeropuerto.
La cámara pequeña cuesta 70 euros.
La camisa blanca de Elena está en la biblioteca grande.
El camarero lo vendió ayer.
¿Dónde trajo Ana este cuaderno?
¿Tienen una habitación tranquila para el lunes?
La doctora no compró mi sombrero.
¿Puede ver mi vestido viejo, por favor?
Ayer la profesora trajo la taza de té.
El tren a Roma sale el viernes a las seis.
Quiero encontrar la camisa el lunes.
Quiero reservar una habitación barata con ducha para cinco noches.
¿Puede vender mi mesa, por favor?
Queremos ver la bicicleta nueva el miércoles.
¿Quién compró el regalo de Lucía?
Este coche pequeño cuesta 15 euros.
Luis lo vio anoche.
¿Dónde perdió Luis la mochila cara?
La niña no usó esta tarjeta de crédito.
¿Dónde usó el camarero nuestra lámpara?
El tren a Madrid sale el martes a las dos.
¿Puede traer un libro caro, por favor?
Buenas tardes, ¿cuánto cuesta un teléfono negro?
Quiero reservar una habitación tranquila para cinco noches.
¿Quién compró la mesa de Pablo?
¿Dónde usó Lucía el saco de dormir?
¿Dónde perdió la profesora este billete de tren negro?
Esta mañana el camarero vio nuestra tarjeta de crédito.
¿Puede usar mi mapa, por favor?
El teléfono verde cuesta 85 euros.
A Carlos le gusta un billete de tren.
Queremos perder mi vestido grande el jueves.
El estudiante vio nuestra chaqueta roja en la plaza pequeña.
El cuaderno gris de Jorge está en el aeropuerto nuevo.
¿Dónde vendió Sofía el billete de tren?
¿Puede comprar nuestra llave gris, por favor?
¿Hay una farmacia cerca de la biblioteca?
Elena lo compró ayer.
¿Quién vendió el teléfono gris de Sofía?
Quiero reservar una habitación grande para seis noches.
Quiero reservar una habitación tranquila con balcón para diez noches.
Esta mañana Pedro perdió mi camisa verde.
¿Puede comprar la toalla roja, por favor?
Mi regalo cuesta 65 euros.
Hola, ¿cuánto cuesta el abrigo?
Quiero ver la cámara barata el lunes.
El estudiante no vio la llave.
Perdone, ¿cuánto cuesta mi mapa nuevo?
¿Puede usar un billete de tren barato, por favor?
El mapa de Carlos está en el mercado nuevo.
¿Quién perdió el saco de dormir blanco de Sofía?
A Lucía le gusta este teléfono negro.
Perdone, ¿cuánto cuesta el regalo?
¿Quién encontró el billete de tren verde de Ana?
Buenos días, ¿dónde está la cocina vieja?
El tren a Lisboa sale el lunes a las cuatro.
A Jorge le gusta este regalo negro.
¿Dónde usó Pedro mi billete de tren caro?
Quiero perder mi botella verde el miércoles.
A Sofía le gusta esta mesa.
¿Quién vio la camisa negra de Pedro?
La semana pasada la vecina vio un billete de tren negro.
Quiero vender mi silla el sábado.
Perdone, ¿cuánto cuesta la toalla pequeña?
Esta mañana la doctora perdió la bicicleta.
Si Marta va a Nueva York, queremos usar una chaqueta grande.
El estudiante lo compró esta mañana.
Me gustaría reservar una habitación doble con vistas al mar para cinco noches.
Perdone, ¿dónde está el museo pequeño?
El mapa blanco de Carlos está en el restaurante nuevo.
¿Dónde perdió Marta el vestido?
El estudiante lo encontró la semana pasada.
Pablo no llevó la lámpara barata.
La maleta blanca de Sofía está en la parada de autobús.
Buenas tardes, ¿dónde está el aeropuerto?
El tren a Nueva York sale el domingo a las diez.
El tren a Sevilla sale el lunes a las dos.
Perdone, ¿cuánto cuesta nuestro libro viejo?
¿Hay un jardín caro cerca de la estación?
La semana pasada Jorge compró mi lámpara.
Pedro lo trajo esta mañana.
El niño no vendió una camisa bonita.
Quiero ver mi botella vieja el sábado.
¿Dónde trajo la vecina mi llave?
Sofía compró mi mesa en la cocina.
Quiero usar esta llave verde el lunes.
¿Quién trajo el libro rojo de Carlos?
¿Dónde perdió la vecina una tarjeta de crédito gris?
Un teléfono caro cuesta 5 euros.
La doctora lo vio esta mañana.
¿Quién perdió la chaqueta gris de Marta?
La taza de té blanca cuesta 85 euros.
El cocinero compró la chaqueta grande en la cocina grande.
El niño no trajo el billete de tren grande.
¿Dónde compró Jorge este vestido moderno?
Buenos días, ¿cuánto cuesta nuestro teléfono?
¿Puede vender esta toalla, por favor?
Hola, ¿dónde está la farmacia vieja?
¿Puede comprar nuestra taza de té, por favor?
¿Quién perdió el espejo negro de Pedro?
¿Dónde llevó la vecina esta camisa pequeña?
El estudiante no usó mi teléfono verde.
El tren a Lisboa sale el miércoles a las siete.
¿Quién perdió la tarjeta de crédito de Ana?
Quiero encontrar el abrigo blanco el domingo.
Me gustaría perder un vestido azul el domingo.
Nuestro cuaderno cuesta 95 euros.
La profesora no vio nuestra camisa.
¿Hay una playa cerca del restaurante viejo?
A Pablo le gusta una lámpara.
Si Luis va a Nueva York, necesito ver el cuaderno.
La doctora lo vendió ayer.
El camarero lo vio esta mañana.
¿Hay un aeropuerto barato cerca de la parada de autobús grande?
Jorge lo compró anoche.
¿Hay una farmacia bonita cerca del parque grande?
Jorge no trajo la botella verde.
A Ana le gusta la taza de té gris.
La mochila barata cuesta 95 euros.
Marta usó mi abrigo rojo en el mercado.
Queremos comprar nuestro vestido verde el sábado.
Me gustaría reservar una habitación grande para ocho noches.
El saco de dormir de Elena está en el aeropuerto viejo.
Buenas tardes, ¿cuánto cuesta el vestido?
Necesito perder mi taza de té moderna el domingo.
Perdone, ¿cuánto cuesta esta tarjeta de crédito?
Hola, ¿dónde está el hotel?
Ana lo compró ayer.
A Pablo le gusta la taza de té.
Necesito reservar una habitación grande con balcón para dos noches.
¿Dónde llevó Pedro un saco de dormir caro?
Quiero una habitación doble con vistas al mar, por favor.
Necesito perder mi camisa el viernes.
¿Dónde usó la vecina mi mochila bonita?
Buenas tardes, ¿dónde está el parque nuevo?
¿Dónde encontró el estudiante una botella?
Sofía lo perdió anoche.
A Pedro le gusta una toalla.
La bicicleta blanca cuesta 65 euros.
Este vestido nuevo cuesta 60 euros.
El cocinero lo encontró ayer.
El niño vio mi coche en la cocina nueva.
¿Puede encontrar la mesa moderna, por favor?
¿Puede ver la lámpara barata, por favor?
A Elena le gusta mi mapa nuevo.
¿Puede vender una mesa blanca, por favor?
¿Hay una biblioteca moderna cerca del mercado nuevo?
¿Dónde encontró la vecina nuestra toalla?
El tren a Nueva York sale el lunes a las cuatro.
El tren a Nueva York sale el domingo a las tres.
¿Puede usar nuestro vestido verde, por favor?
El estudiante no vendió mi espejo.
Jorge perdió un libro negro en el restaurante.
¿Puede llevar un libro, por favor?
El cocinero lo vendió anoche.
Un libro cuesta 45 euros.
La semana pasada la niña vio nuestra maleta barata.
Necesito reservar una habitación barata para tres noches.
La profesora no perdió mi espejo gris.
El niño usó esta cámara en el museo.
El conductor no vio el libro barato.
La vecina lo llevó ayer.
El camarero no llevó la lámpara barata.
¿Dónde llevó Pablo mi mapa?
¿Dónde vio Luis el regalo?
El tren a Nueva York sale el domingo a las dos.
¿Puede llevar la silla roja, por favor?
Un billete de tren cuesta 70 euros.
¿Quién vio la maleta de Ana?
Un teléfono caro cuesta 45 euros.
Perdone, ¿cuánto cuesta el sombrero gris?
Necesito traer mi tarjeta de crédito el lunes.
El teléfono blanco de Ana está en la biblioteca pequeña.
Esta mañana el camarero compró la botella.
¿Tienen una habitación grande con balcón para el miércoles?
¿Quién trajo la camisa blanca de Marta?
El niño no llevó esta tarjeta de crédito roja.
A Elena le gusta mi billete de tren viejo.
El camarero no llevó nuestro billete de tren nuevo.
La lámpara de Carlos está en el aeropuerto pequeño.
¿Dónde compró el niño un vestido azul?
Ayer la doctora usó el regalo negro.
¿Tienen una habitación barata con balcón para el viernes?
A Ana le gusta nuestra maleta.
¿Dónde trajo Marta nuestra botella roja?
Quiero reservar una habitación tranquila para diez noches.
La botella azul de Marta está en el jardín grande.
Anoche el conductor usó un cuaderno blanco.
Queremos reservar una habitación grande con ducha para cuatro noches.
El conductor no vio nuestra toalla.
¿Tienen una habitación barata con vistas al mar para el jueves?
Si Luis va a Nueva York, me gustaría traer nuestra silla.
¿Tienen una habitación doble con ducha para el viernes?
Si Ana va a Londres, quiero comprar la tarjeta de crédito barata.
Quiero una habitación grande con balcón, por favor.
¿Puede encontrar mi maleta, por favor?
Lucía no perdió el libro.
El tren a Lisboa sale el martes a las ocho.
Si Luis va a Madrid, me gustaría encontrar nuestro saco de dormir.
Buenas tardes, ¿dónde está el hotel viejo?
¿Dónde encontró Pablo la lámpara blanca?
¿Dónde vio la niña una maleta blanca?
Una camisa cuesta 35 euros.
Ayer Jorge llevó esta taza de té barata.
La silla azul de Luis está en la parada de autobús.
Si Sofía va a Madrid, necesito perder el mapa barato.
Quiero vender nuestro vestido rojo el viernes.
A Luis le gusta mi lámpara vieja.
El sombrero blanco cuesta 75 euros.
¿Dónde perdió el niño nuestro regalo barato?
La profesora compró un billete de tren verde en el aeropuerto viejo.
Nuestro regalo viejo cuesta 20 euros.
La mochila de Lucía está en el museo grande.
¿Hay un hotel grande cerca de la tienda?
Marta perdió este vestido nuevo en la playa.
Si Luis va a Madrid, necesito encontrar un teléfono azul.
Buenas tardes, ¿cuánto cuesta la chaqueta azul?
Quiero llevar el abrigo viejo el lunes.
Esta mañana la vecina usó nuestra botella.
A Elena le gusta mi saco de dormir nuevo.
Necesito reservar una habitación barata con balcón para ocho noches.
La cámara de Marta está en la parada de autobús grande.
Perdone, ¿dónde está el hotel?
Necesito perder nuestra mesa moderna el domingo.
La semana pasada la doctora usó un mapa gris.
Perdone, ¿cuánto cuesta una toalla moderna?
¿Dónde vio el camarero mi libro bonito?
El tren a Roma sale el jueves a las cuatro.
Me gustaría llevar nuestro sombrero el domingo.
¿Dónde vio Pablo el mapa blanco?
La semana pasada Luis trajo nuestro mapa azul.
¿Quién usó la bicicleta blanca de Luis?
Perdone, ¿dónde está el hotel grande?
Pedro lo perdió esta mañana.
Si Lucía va a Londres, queremos llevar el cuaderno.
Hola, ¿dónde está la playa?
La niña lo encontró ayer.
¿Hay un restaurante cerca de la farmacia nueva?
Si Luis va a Nueva York, necesito comprar nuestro regalo.
El camarero usó nuestra taza de té vieja en la parada de autobús grande.
¿Quién perdió el billete de tren de Marta?
Buenas tardes, ¿dónde está la farmacia pequeña?
Perdone, ¿dónde está la plaza vieja?
Queremos reservar una habitación tranquila con vistas al mar para dos noches.
El niño encontró un vestido rojo en el aeropuerto grande.
Necesito ver mi toalla el martes.
Esta mañana el cocinero encontró un espejo rojo.
¿Hay una playa cerca del parque?
Sofía perdió la taza de té en el restaurante grande.
La semana pasada Luis encontró la cámara.
Si Ana va a Londres, me gustaría usar nuestro mapa grande.
Quiero una habitación doble, por favor.
Me gustaría perder un coche rojo el lunes.
La llave roja de Lucía está en el aeropuerto viejo.
Ana no trajo nuestra cámara.
La profesora lo vendió ayer.
Mi mesa negra cuesta 85 euros.
¿Puede vender mi mapa, por favor?
Nuestra botella blanca cuesta 25 euros.
Perdone, ¿dónde está el hotel viejo?
La vecina lo vio la semana pasada.
Esta mochila bonita cuesta 75 euros.
El tren a Madrid sale el martes a las ocho.
¿Puede traer el coche, por favor?
Marta no compró la cámara verde.
Marta llevó mi mapa en la playa vieja.
¿Tienen una habitación doble con balcón para el lunes?
¿Hay un museo barato cerca de la tienda?
La llave barata cuesta 60 euros.
A Lucía le gusta esta lámpara azul.
El tren a Nueva York sale el lunes a las cinco.
La niña no vendió una tarjeta de crédito.
Queremos reservar una habitación doble con balcón para dos noches.
¿Quién llevó la lámpara de Ana?
¿Quién perdió el regalo verde de Carlos?
Me gustaría usar el cuaderno barato el viernes.
Queremos reservar una habitación grande para cuatro noches.
Quiero una habitación individual, por favor.
¿Quién trajo la bicicleta de Sofía?
¿Dónde trajo Lucía un espejo?
Queremos vender nuestro saco de dormir gris el miércoles.
Si Sofía va a Nueva York, me gustaría traer el vestido moderno.
Si Lucía va a Nueva York, quiero usar nuestra lámpara.
Anoche el estudiante encontró el billete de tren.
Carlos no vio el mapa verde.
¿Puede comprar un vestido, por favor?
A Pablo le gusta mi llave gris.
Me gustaría reservar una habitación grande con vistas al mar para seis noches.
Si Elena va a Lisboa, necesito comprar una tarjeta de crédito.
La tarjeta de crédito verde de Carlos está en el jardín pequeño.
A Pedro le gusta este regalo caro.
¿Hay un museo caro cerca del aeropuerto nuevo?
El tren a Lisboa sale el jueves a las cinco.
¿Puede traer nuestra camisa verde, por favor?
El cocinero lo vendió esta mañana.
Si Luis va a Sevilla, me gustaría perder la mochila.
¿Quién compró la camisa azul de Jorge?
Luis lo perdió anoche.
La niña no usó este cuaderno.
Buenos días, ¿cuánto cuesta la cámara?
Quiero una habitación tranquila con ducha, por favor.
Esta mañana Lucía vio nuestro sombrero.
Buenos días, ¿cuánto cuesta una camisa barata?
Buenas tardes, ¿cuánto cuesta esta cámara blanca?
¿Hay una plaza cerca del jardín pequeño?
Esta lámpara blanca cuesta 10 euros.
Esta mañana Elena llevó mi mapa bonito.
Queremos reservar una habitación individual para dos noches.
El niño usó el coche pequeño en el parque.
Queremos reservar una habitación tranquila con balcón para tres noches.
¿Hay una tienda grande cerca del hotel nuevo?
A Ana le gusta mi teléfono.
Marta no perdió este coche.
Ayer Lucía compró una mesa azul.
¿Tienen una habitación barata con balcón para el lunes?
¿Hay una cocina cerca del jardín pequeño?
A Luis le gusta el vestido rojo.
¿Hay una estación barata cerca del museo nuevo?
Necesito comprar un vestido verde el lunes.
Ana no llevó nuestro teléfono bonito.
¿Quién encontró el espejo de Sofía?
La bicicleta verde de Luis está en la farmacia grande.
Si Ana va a Nueva York, queremos vender la cámara blanca.
Si Carlos va a Londres, quiero usar mi saco de dormir bonito.
El regalo gris de Pablo está en el mercado.
Buenos días, ¿cuánto cuesta nuestra mesa?
Queremos encontrar la tarjeta de crédito el jueves.
¿Hay una playa cerca de la biblioteca?
La taza de té gris de Pablo está en la playa.
Carlos encontró la bicicleta verde en el hotel nuevo.
Me gustaría reservar una habitación grande con vistas al mar para dos noches.
¿Dónde trajo Pedro el libro negro?
Quiero ver una lámpara nueva el domingo.
Me gustaría comprar una chaqueta el miércoles.
Queremos encontrar el mapa verde el domingo.
¿Hay una plaza cerca de la tienda?
Anoche la doctora llevó nuestro saco de dormir.
A Pedro le gusta la tarjeta de crédito nueva.
¿Puede vender nuestro billete de tren pequeño, por favor?
¿Puede usar una toalla verde, por favor?
Sofía no llevó nuestra tarjeta de crédito vieja.
El estudiante no compró la taza de té negra.
Mi abrigo cuesta 35 euros.
Necesito ver una toalla el martes.
La vecina no vendió mi cámara.
Si Pablo va a Roma, queremos encontrar el cuaderno.
Me gustaría perder mi camisa el jueves.
¿Hay una estación pequeña cerca de la estación?
El vestido cuesta 20 euros.
Me gustaría reservar una habitación individual con balcón para cinco noches.
Necesito reservar una habitación barata con vistas al mar para dos noches.
Si Carlos va a Londres, quiero comprar una chaqueta blanca.
¿Dónde llevó Lucía mi espejo pequeño?
El estudiante usó la mochila en la biblioteca vieja.
¿Hay una cocina bonita cerca de la tienda?
A Ana le gusta nuestro saco de dormir gris.
Si Lucía va a Nueva York, queremos encontrar la bicicleta verde.
El tren a Nueva York sale el sábado a las ocho.
A Sofía le gusta el sombrero.
La maleta de Elena está en el aeropuerto pequeño.
Buenas tardes, ¿cuánto cuesta la taza de té negra?
Me gustaría reservar una habitación tranquila para seis noches.
¿Hay un jardín cerca del museo grande?
La taza de té de Sofía está en el jardín pequeño.
Buenos días, ¿dónde está la farmacia grande?
Buenas tardes, ¿cuánto cuesta mi regalo verde?
Nuestra chaqueta cuesta 35 euros.
Buenos días, ¿cuánto cuesta la cámara gris?
Me gustaría reservar una habitación grande con ducha para diez noches.
¿Quién vio la mesa de Ana?
¿Hay un hotel moderno cerca de la estación?
¿Hay un museo pequeño cerca de la biblioteca?
Pedro vendió este espejo blanco en la farmacia nueva.
¿Tienen una habitación tranquila con balcón para el sábado?
Ayer la vecina compró mi cuaderno azul.
¿Dónde perdió el conductor mi regalo caro?
Ayer el niño llevó el mapa blanco.
¿Puede llevar una lámpara, por favor?
A Elena le gusta este teléfono.
Quiero comprar un regalo verde el sábado.
Esta silla cuesta 45 euros.
La tarjeta de crédito negra de Marta está en el parque nuevo.
El tren a Sevilla sale el miércoles a las ocho.
Sofía lo trajo la semana pasada.
La maleta de Elena está en la estación.
¿Quién usó la mesa negra de Sofía?
¿Hay una cocina pequeña cerca de la cocina nueva?
Luis perdió una maleta en el parque viejo.
¿Tienen una habitación individual con ducha para el jueves?
¿Tienen una habitación barata para el sábado?
Una llave pequeña cuesta 30 euros.
A Marta le gusta esta maleta.
Necesito reservar una habitación barata para seis noches.
A Carlos le gusta una bicicleta.
La vecina no vio el libro azul.
El tren a Nueva York sale el jueves a las tres.
¿Hay una biblioteca bonita cerca del hotel?
¿Dónde vendió la niña un coche verde?
Quiero reservar una habitación grande para cinco noches.
El mapa de Ana está en la parada de autobús grande.
¿Puede usar la taza de té grande, por favor?
Este teléfono azul cuesta 45 euros.
A Carlos le gusta nuestra silla nueva.
A Elena le gusta este vestido.
Carlos lo vio esta mañana.
A Marta le gusta la taza de té gris.
A Sofía le gusta la lámpara vieja.
Esta mañana la doctora perdió la llave nueva.
¿Tienen una habitación individual con balcón para el jueves?
Buenas tardes, ¿cuánto cuesta la taza de té roja?
Si Pablo va a Roma, quiero comprar la tarjeta de crédito moderna.
La profesora no perdió la mochila barata.
La maleta blanca de Ana está en la farmacia.
Si Jorge va a Madrid, necesito encontrar este sombrero viejo.
Perdone, ¿cuánto cuesta nuestro teléfono?
Hola, ¿dónde está el jardín nuevo?
Perdone, ¿cuánto cuesta mi maleta blanca?
Buenas tardes, ¿cuánto cuesta el teléfono?
Hola, ¿cuánto cuesta nuestro libro?
El coche cuesta 90 euros.
Si Pedro va a Nueva York, queremos comprar el sombrero azul.
La semana pasada Lucía trajo nuestro sombrero gris.
¿Tienen una habitación individual con balcón para el sábado?
Queremos usar la cámara azul el viernes.
Buenos días, ¿dónde está la parada de autobús?
¿Quién vio la lámpara negra de Lucía?
Hola, ¿cuánto cuesta esta taza de té grande?
Buenas tardes, ¿cuánto cuesta el mapa barato?
La semana pasada la vecina perdió este billete de tren.
Perdone, ¿cuánto cuesta el regalo nuevo?
¿Tienen una habitación grande con balcón para el sábado?
El abrigo azul de Lucía está en la biblioteca nueva.
¿Hay un mercado barato cerca de la farmacia pequeña?
A Carlos le gusta la botella grande.
¿Dónde llevó Elena nuestra camisa roja?
¿Puede vender nuestra cámara barata, por favor?
El regalo blanco de Pablo está en la parada de autobús.
Necesito encontrar el libro el miércoles.
El tren a Lisboa sale el jueves a las diez.
¿Puede traer mi saco de dormir moderno, por favor?
¿Tienen una habitación doble con balcón para el jueves?
A Sofía le gusta nuestra bicicleta gris.
¿Quién vio el libro gris de Jorge?
El niño lo vio anoche.
El conductor usó esta chaqueta barata en la parada de autobús nueva.
El camarero lo usó anoche.
La tarjeta de crédito verde de Pedro está en el jardín.
Queremos reservar una habitación individual con vistas al mar para cinco noches.
El camarero no llevó el regalo gris.
Lucía compró nuestra taza de té gris en el museo viejo.
Este mapa cuesta 50 euros.
¿Dónde usó Pablo la llave?
Queremos reservar una habitación individual con balcón para diez noches.
La semana pasada el conductor trajo una chaqueta azul.
¿Hay una cocina pequeña cerca del restaurante?
La doctora trajo mi vestido en el hotel.
Ayer el camarero compró nuestro espejo azul.
¿Quién llevó la toalla gris de Jorge?
El estudiante no llevó nuestro billete de tren.
¿Puede vender este abrigo negro, por favor?
¿Dónde compró la profesora mi taza de té grande?
Anoche Pedro vio mi sombrero.
Si Luis va a Nueva York, necesito llevar una bicicleta roja.
La profesora trajo el libro gris en la biblioteca pequeña.
Nuestra lámpara cuesta 70 euros.
Me gustaría reservar una habitación individual con balcón para tres noches.
Ana no compró mi sombrero.
Hola, ¿cuánto cuesta la silla barata?
¿Dónde encontró el conductor nuestro cuaderno negro?
¿Puede perder mi regalo verde, por favor?
Necesito reservar una habitación individual con balcón para ocho noches.
Perdone, ¿cuánto cuesta mi espejo?
¿Dónde trajo el camarero la mesa blanca?
¿Hay una playa cerca del mercado viejo?
El cocinero lo encontró esta mañana.
Si Jorge va a Londres, quiero usar este saco de dormir viejo.
¿Quién trajo el billete de tren negro de Pedro?
Queremos usar una mochila el jueves.
Queremos reservar una habitación doble con balcón para seis noches.
Quiero una habitación barata con balcón, por favor.
¿Dónde perdió la profesora este billete de tren?
¿Dónde encontró Pedro mi abrigo viejo?
Buenos días, ¿cuánto cuesta mi vestido?
El coche de Marta está en la farmacia grande.
¿Dónde compró el niño esta toalla moderna?
La chaqueta blanca de Elena está en la parada de autobús.
El abrigo negro de Lucía está en la estación vieja.
¿Hay un aeropuerto grande cerca de la farmacia?
¿Tienen una habitación grande con vistas al mar para el sábado?
Mi saco de dormir gris cuesta 90 euros.
Si Lucía va a Lisboa, queremos ver una botella grande.
La vecina no perdió el mapa.
Si Sofía va a Sevilla, necesito encontrar la maleta barata.
La vecina lo trajo ayer.
¿Puede usar la silla, por favor?
¿Dónde encontró Pedro una maleta verde?
Necesito encontrar la bicicleta vieja el domingo.
¿Hay una estación moderna cerca de la estación?
Si Marta va a Madrid, me gustaría comprar el coche.
A Carlos le gusta el vestido azul.
A Pablo le gusta mi silla blanca.
¿Quién usó la taza de té roja de Lucía?
¿Hay un hotel pequeño cerca de la playa?
¿Puede traer el cuaderno moderno, por favor?
¿Puede encontrar un saco de dormir, por favor?
¿Quién usó la lámpara gris de Pablo?
A Pablo le gusta esta llave.
¿Tienen una habitación grande para el lunes?
La cámara gris de Elena está en el jardín.
Hola, ¿cuánto cuesta nuestra cámara?
Queremos llevar la lámpara negra el lunes.
¿Puede comprar el billete de tren azul, por favor?
¿Dónde vendió Luis mi toalla?
A Marta le gusta un abrigo rojo.
Queremos perder este billete de tren el domingo.
Este saco de dormir blanco cuesta 15 euros.
A Lucía le gusta la bicicleta bonita.
¿Puede usar mi coche viejo, por favor?
¿Hay un museo caro cerca del jardín?
¿Tienen una habitación individual para el sábado?
El cocinero no compró el espejo gris.
¿Hay un parque cerca del restaurante?
Sofía lo usó anoche.
El tren a Nueva York sale el jueves a las seis.
Si Pedro va a Nueva York, me gustaría usar una toalla.
El estudiante no vendió este teléfono negro.
Jorge lo encontró ayer.
La niña no encontró esta toalla.
Carlos lo usó ayer.
Un mapa barato cuesta 15 euros.
Queremos encontrar la bicicleta el martes.
¿Hay un aeropuerto cerca de la farmacia?
Si Elena va a Nueva York, queremos vender nuestro billete de tren blanco.
Si Ana va a Lisboa, queremos perder el teléfono.
El niño encontró nuestra taza de té nueva en la plaza vieja.
Carlos perdió la mesa en el parque.
Si Carlos va a Nueva York, queremos perder el saco de dormir negro.
El estudiante lo llevó ayer.
El teléfono negro de Elena está en el museo grande.
¿Puede encontrar este coche viejo, por favor?
Anoche la profesora compró nuestra chaqueta cara.
Buenas tardes, ¿cuánto cuesta la bicicleta gris?
El tren a Nueva York sale el jueves a las siete.
Si Sofía va a Lisboa, me gustaría traer un cuaderno.
Si Pedro va a Roma, quiero ver el libro.
Elena no usó nuestra llave moderna.
El tren a Roma sale el jueves a las tres.
La chaqueta cuesta 5 euros.
Hola, ¿dónde está la parada de autobús?
¿Quién trajo la bicicleta verde de Luis?
La doctora no llevó nuestra botella pequeña.
El tren a Roma sale el jueves a las siete.
¿Hay un mercado grande cerca de la tienda vieja?
La semana pasada Marta vendió la chaqueta.
¿Puede traer este teléfono negro, por favor?
Nuestro sombrero cuesta 20 euros.
¿Tienen una habitación barata con balcón para el miércoles?
¿Hay un aeropuerto grande cerca de la parada de autobús nueva?
¿Puede comprar esta silla nueva, por favor?
El cocinero lo vio la semana pasada.
¿Puede comprar una bicicleta, por favor?
Ayer el estudiante compró nuestra botella.
La profesora lo perdió esta mañana.
El camarero lo vendió anoche.
La doctora llevó mi billete de tren azul en el aeropuerto pequeño.
¿Quién llevó la tarjeta de crédito negra de Elena?
Necesito vender mi sombrero gris el miércoles.
Hola, ¿dónde está la estación grande?
A Elena le gusta una silla.
La silla verde de Carlos está en la farmacia vieja.
Buenas tardes, ¿cuánto cuesta una tarjeta de crédito?
La toalla azul de Lucía está en el aeropuerto.
¿Quién vio el saco de dormir negro de Carlos?
¿Puede comprar el saco de dormir verde, por favor?
Queremos perder el coche caro el viernes.
¿Quién perdió la mesa de Pablo?
Ana no llevó el saco de dormir.
El tren a Lisboa sale el martes a las tres.
Queremos reservar una habitación doble con ducha para cinco noches.
La niña no vendió esta maleta.
El cocinero no compró mi espejo viejo.
Me gustaría ver la taza de té el miércoles.
Esta mañana el niño perdió un abrigo blanco.
El niño no vendió un teléfono moderno.
Mi mochila barata cuesta 90 euros.
Un mapa cuesta 60 euros.
El conductor no vendió mi coche.
¿Puede ver la chaqueta vieja, por favor?
¿Puede llevar una lámpara moderna, por favor?
Me gustaría ver nuestra lámpara blanca el miércoles.
¿Hay un jardín bonito cerca de la farmacia nueva?
Ana no trajo la chaqueta.
¿Dónde vio Elena un regalo?
El regalo caro cuesta 80 euros.
¿Puede ver el cuaderno moderno, por favor?
La semana pasada Ana perdió mi mesa nueva.
Necesito reservar una habitación doble con ducha para seis noches.
¿Hay una playa grande cerca del hotel?
La niña lo encontró esta mañana.
¿Hay un museo moderno cerca de la cocina pequeña?
¿Puede perder un vestido viejo, por favor?
¿Quién compró el abrigo verde de Ana?
Anoche Luis compró este vestido verde.
A Pablo le gusta el espejo blanco.
¿Tienen una habitación barata para el martes?
¿Quién usó el teléfono de Carlos?
La doctora vendió un abrigo en la tienda.
La semana pasada el estudiante trajo nuestro sombrero rojo.
A Ana le gusta mi llave grande.
La toalla roja de Sofía está en la farmacia.
¿Dónde vio la vecina una llave blanca?
Anoche la profesora perdió mi maleta blanca.
Quiero reservar una habitación grande con vistas al mar para dos noches.
La profesora no perdió nuestra toalla verde.
Si Pedro va a Sevilla, quiero traer nuestra bicicleta verde.
La llave de Sofía está en la biblioteca grande.
El tren a Londres sale el lunes a las dos.
A Sofía le gusta este billete de tren negro.
El vestido de Ana está en el mercado.
Me gustaría usar nuestra toalla bonita el viernes.
El regalo blanco de Luis está en el parque.
El tren a Madrid sale el viernes a las diez.
¿Hay una farmacia cara cerca de la plaza grande?
¿Quién perdió el coche rojo de Pedro?
¿Puede llevar mi vestido, por favor?
Perdone, ¿dónde está la farmacia nueva?
Un regalo cuesta 30 euros.
¿Quién perdió la silla gris de Jorge?
La tarjeta de crédito azul cuesta 45 euros.
Buenas tardes, ¿cuánto cuesta un cuaderno gris?
Hola, ¿dónde está la playa vieja?
Quiero comprar la bicicleta negra el jueves.
Necesito reservar una habitación doble con vistas al mar para seis noches.
El estudiante usó una llave azul en la estación nueva.
El tren a Roma sale el sábado a las cinco.
La botella de Carlos está en la parada de autobús vieja.
A Elena le gusta la botella.
A Luis le gusta una llave.
Queremos usar una bicicleta el martes.
¿Dónde perdió el estudiante mi lámpara?
El tren a Lisboa sale el sábado a las cinco.
El libro azul cuesta 55 euros.
Quiero reservar una habitación barata con vistas al mar para ocho noches.
El tren a Sevilla sale el lunes a las tres.
¿Dónde llevó la profesora nuestra taza de té verde?
La profesora perdió nuestro abrigo caro en el aeropuerto.
¿Tienen una habitación grande con ducha para el jueves?
Si Sofía va a Roma, queremos encontrar nuestra chaqueta nueva.
Queremos reservar una habitación doble con vistas al mar para seis noches.
Esta mañana el conductor perdió la cámara gris.
El conductor lo usó anoche.
¿Puede comprar una maleta roja, por favor?
El camarero no usó esta bicicleta pequeña.
A Sofía le gusta el abrigo barato.
La doctora no compró una silla.
Esta lámpara gris cuesta 20 euros.
¿Tienen una habitación doble con ducha para el miércoles?
Marta no vio este abrigo.
La botella cuesta 5 euros.
Perdone, ¿cuánto cuesta nuestro saco de dormir?
¿Puede llevar un coche, por favor?
Buenas tardes, ¿dónde está la farmacia?
Quiero una habitación barata con vistas al mar, por favor.
Queremos reservar una habitación individual con ducha para tres noches.
¿Puede traer un abrigo blanco, por favor?
La bicicleta blanca de Marta está en el hotel nuevo.
¿Dónde trajo la doctora un billete de tren?
Quiero perder este teléfono el viernes.
Hola, ¿cuánto cuesta mi abrigo?
A Elena le gusta nuestro billete de tren blanco.
El vestido rojo de Luis está en el hotel nuevo.
La doctora trajo nuestro vestido rojo en el museo pequeño.
¿Puede llevar mi coche, por favor?
¿Hay una parada de autobús barata cerca del mercado?
A Ana le gusta mi teléfono gris.
¿Quién llevó la chaqueta roja de Jorge?
¿Dónde perdió Pablo una toalla?
La camisa cara cuesta 40 euros.
Esta mañana el camarero usó la maleta moderna.
¿Dónde compró la profesora nuestra mochila nueva?
Anoche Luis compró la camisa negra.
Perdone, ¿cuánto cuesta un espejo barato?
¿Quién trajo el coche negro de Ana?
Necesito reservar una habitación barata con ducha para diez noches.
¿Dónde compró Lucía la lámpara?
A Carlos le gusta nuestra bicicleta bonita.
¿Quién vendió el regalo de Lucía?
Jorge vendió un abrigo caro en el mercado viejo.
La doctora lo usó la semana pasada.
El libro negro de Ana está en el restaurante viejo.
Quiero comprar este libro blanco el miércoles.
Buenas tardes, ¿cuánto cuesta mi cuaderno?
Luis lo vendió esta mañana.
El vestido blanco de Marta está en el jardín pequeño.
Hola, ¿dónde está la playa nueva?
Si Pablo va a Nueva York, queremos comprar una mochila.
¿Quién vio la toalla negra de Marta?
¿Dónde compró Carlos mi mochila?
¿Puede perder nuestra mesa grande, por favor?
A Sofía le gusta esta chaqueta verde.
Si Lucía va a Lisboa, quiero encontrar el billete de tren.
La chaqueta verde de Jorge está en el hotel pequeño.
La semana pasada la vecina vio mi botella.
¿Quién trajo el billete de tren gris de Jorge?
Necesito reservar una habitación grande para cuatro noches.
¿Quién vendió la llave verde de Pablo?
El camarero lo encontró la semana pasada.
El tren a Londres sale el viernes a las ocho.
¿Quién usó el billete de tren de Sofía?
¿Tienen una habitación tranquila para el martes?
A Marta le gusta el libro rojo.
Anoche Pedro encontró mi regalo.
¿Puede ver mi lámpara roja, por favor?
Buenas tardes, ¿cuánto cuesta un libro bonito?
Queremos reservar una habitación doble con ducha para tres noches.
Buenos días, ¿dónde está el jardín grande?
Si Ana va a Roma, me gustaría comprar el regalo.
Me gustaría reservar una habitación tranquila con balcón para siete noches.
Ayer la profesora perdió el abrigo nuevo.
La niña lo trajo la semana pasada.
Mi vestido cuesta 60 euros.
La camisa cuesta 60 euros.
El tren a Lisboa sale el miércoles a las cinco.
Esta mañana Lucía llevó nuestra botella azul.
Hola, ¿cuánto cuesta nuestra cámara vieja?
La vecina no perdió esta toalla.
A Jorge le gusta la maleta pequeña.
¿Hay una cocina bonita cerca del hotel?
¿Hay un aeropuerto cerca del museo pequeño?
A Carlos le gusta mi cámara nueva.
El tren a Londres sale el lunes a las cinco.
Queremos encontrar la maleta vieja el lunes.
Lucía no usó este mapa.
Esta mañana Sofía vio nuestra tarjeta de crédito bonita.
¿Dónde vendió la vecina esta camisa gris?
¿Puede vender la tarjeta de crédito cara, por favor?
El tren a Sevilla sale el viernes a las ocho.
Marta vio un billete de tren gris en el hotel grande.
Perdone, ¿cuánto cuesta la llave grande?
¿Hay una biblioteca barata cerca de la playa nueva?
A Luis le gusta mi billete de tren bonito.
¿Dónde vendió Sofía el libro negro?
La toalla de Luis está en el hotel pequeño.
Elena encontró la toalla vieja en la tienda.
¿Hay un aeropuerto moderno cerca de la tienda?
Queremos vender nuestro mapa el domingo.
¿Quién usó la maleta de Jorge?
Sofía lo vendió esta mañana.
La niña lo compró anoche.
La niña llevó la camisa barata en la parada de autobús nueva.
Pablo encontró este coche viejo en el aeropuerto.
Si Elena va a Nueva York, quiero encontrar la lámpara vieja.
El libro gris de Jorge está en el mercado viejo.
Perdone, ¿cuánto cuesta el coche gris?
El cocinero lo usó esta mañana.
Si Carlos va a Londres, quiero vender nuestra maleta blanca.
¿Quién compró el espejo de Marta?
Perdone, ¿cuánto cuesta mi sombrero blanco?
La bicicleta de Marta está en el mercado.
¿Hay un hotel cerca de la biblioteca nueva?
El billete de tren de Pedro está en el hotel grande.
Hola, ¿cuánto cuesta un abrigo?
Jorge no trajo nuestra taza de té.
Queremos reservar una habitación tranquila con ducha para siete noches.
El niño usó una toalla roja en el hotel viejo.
A Jorge le gusta nuestra toalla cara.
¿Puede perder el coche, por favor?
La semana pasada Lucía compró nuestro saco de dormir blanco.
El tren a Nueva York sale el jueves a las dos.
¿Quién encontró la llave blanca de Elena?
¿Puede comprar la lámpara negra, por favor?
¿Puede comprar esta chaqueta verde, por favor?
¿Hay una tienda grande cerca de la parada de autobús vieja?
Me gustaría ver este abrigo grande el miércoles.
¿Puede perder la silla blanca, por favor?
¿Hay un aeropuerto cerca de la farmacia grande?
Queremos vender nuestra bicicleta bonita el viernes.
Buenas tardes, ¿cuánto cuesta este billete de tren verde?
Mi teléfono rojo cuesta 25 euros.
¿Puede comprar una botella, por favor?
Quiero reservar una habitación grande con ducha para dos noches.
El tren a Londres sale el viernes a las cuatro.
¿Puede comprar la tarjeta de crédito negra, por favor?
Nuestra maleta roja cuesta 55 euros.
¿Dónde llevó la profesora un cuaderno?
Necesito vender este saco de dormir pequeño el jueves.
¿Dónde trajo la doctora nuestra silla nueva?
La profesora lo perdió la semana pasada.
Si Pedro va a Londres, quiero ver un mapa.
Hola, ¿cuánto cuesta mi billete de tren azul?
A Sofía le gusta un mapa moderno.
Anoche Ana usó esta silla.
La profesora no vendió esta cámara blanca.
Luis no perdió este libro nuevo.
¿Dónde vio Sofía nuestra bicicleta pequeña?
¿Hay una parada de autobús cerca de la estación vieja?
Me gustaría usar la tarjeta de crédito el domingo.
¿Hay una farmacia cara cerca de la biblioteca nueva?
Sofía lo vendió la semana pasada.
¿Dónde compró la profesora nuestro libro?
El cocinero lo trajo anoche.
La niña no usó un cuaderno azul.
Ana perdió la silla en la biblioteca.
El camarero lo perdió ayer.
Me gustaría perder una toalla el miércoles.
Quiero perder el espejo negro el jueves.
Quiero usar esta tarjeta de crédito el domingo.
¿Hay un restaurante pequeño cerca del museo grande?
La semana pasada la doctora encontró nuestra taza de té cara.
Lucía lo encontró la semana pasada.
A Elena le gusta este espejo rojo.
Hola, ¿cuánto cuesta la lámpara blanca?
¿Quién vendió la tarjeta de crédito de Ana?
Buenas tardes, ¿cuánto cuesta mi libro?
La vecina compró esta tarjeta de crédito en la tienda.
Perdone, ¿cuánto cuesta nuestro billete de tren viejo?
¿Dónde perdió la doctora el teléfono blanco?
La semana pasada Pablo compró nuestra taza de té cara.
El cocinero no vio una mesa.
El cuaderno azul de Pablo está en la biblioteca.
Necesito traer nuestra cámara grande el miércoles.
¿Dónde usó el cocinero una tarjeta de crédito gris?
El tren a Madrid sale el jueves a las tres.
¿Dónde usó el camarero una cámara gris?
Quiero usar la lámpara el domingo.
Hola, ¿cuánto cuesta el espejo azul?
La vecina vendió este sombrero azul en la cocina.
Queremos reservar una habitación tranquila para cinco noches.
Anoche Pedro llevó la toalla.
Mi coche cuesta 30 euros.
La mochila de Ana está en la cocina grande.
Mi chaqueta cuesta 20 euros.
¿Hay una farmacia cara cerca del aeropuerto viejo?
Me gustaría reservar una habitación tranquila para diez noches.
¿Tienen una habitación doble con vistas al mar para el lunes?
¿Quién vendió la chaqueta blanca de Ana?
El tren a Sevilla sale el miércoles a las seis.
El estudiante no vio este abrigo moderno.
Buenas tardes, ¿cuánto cuesta la bicicleta negra?
Necesito reservar una habitación doble con ducha para cuatro noches.
Ayer el niño encontró la tarjeta de crédito cara.
Hola, ¿cuánto cuesta el coche barato?
Luis no trajo mi abrigo.
A Sofía le gusta este coche blanco.
Sofía llevó un abrigo moderno en la cocina.
Me gustaría perder esta silla cara el domingo.
Me gustaría reservar una habitación barata para ocho noches.
Me gustaría traer esta camisa pequeña el lunes.
Si Lucía va a Lisboa, necesito perder mi mesa.
Buenas tardes, ¿dónde está el restaurante viejo?
Queremos reservar una habitación grande con vistas al mar para siete noches.
Elena perdió una toalla en la tienda.
El conductor lo usó ayer.
¿Quién usó el abrigo blanco de Jorge?
El tren a Londres sale el miércoles a las cuatro.
A Elena le gusta mi mapa moderno.
¿Hay una cocina pequeña cerca del museo nuevo?
Perdone, ¿dónde está el restaurante pequeño?
¿Quién vendió la camisa verde de Carlos?
La profesora no usó este billete de tren.
¿Hay una biblioteca pequeña cerca del restaurante grande?
Anoche la vecina usó esta silla.
¿Quién trajo la bicicleta de Elena?
¿Quién vio la mesa de Jorge?
¿Puede perder esta tarjeta de crédito pequeña, por favor?
Pedro no vio este vestido nuevo.
El niño no trajo el mapa barato.
La vecina lo vio esta mañana.
¿Dónde trajo el estudiante esta bicicleta?
¿Dónde usó la niña esta taza de té?
El conductor no compró la tarjeta de crédito bonita.
Anoche Elena perdió la botella.
La doctora no encontró esta taza de té moderna.
Anoche Marta vendió la maleta.
Buenos días, ¿dónde está la cocina?
¿Hay una farmacia cerca de la parada de autobús grande?
¿Quién usó la taza de té de Lucía?
¿Puede vender el cuaderno, por favor?
¿Quién trajo la bicicleta azul de Marta?
Necesito reservar una habitación doble con balcón para siete noches.
Quiero comprar la mesa el viernes.
El estudiante lo compró ayer.
El conductor usó una cámara vieja en la parada de autobús grande.
A Lucía le gusta el espejo.
¿Quién llevó la cámara de Pedro?
El conductor lo vendió esta mañana.
¿Quién usó la llave negra de Carlos?
El tren a Nueva York sale el domingo a las seis.
Necesito comprar un teléfono caro el sábado.
¿Hay una tienda cerca del mercado?
Si Carlos va a Lisboa, quiero perder la tarjeta de crédito.
Si Pedro va a Lisboa, queremos traer el regalo moderno.
Buenos días, ¿cuánto cuesta el vestido?
¿Dónde compró el cocinero la silla verde?
¿Hay una tienda bonita cerca de la estación?
Quiero encontrar la tarjeta de crédito el lunes.
Elena no perdió el coche.
Buenos días, ¿dónde está el mercado grande?
Perdone, ¿cuánto cuesta la mochila negra?
La vecina no llevó mi vestido.
¿Puede comprar el vestido negro, por favor?
Sofía no trajo un sombrero.
Si Pedro va a Madrid, queremos traer el abrigo.
¿Dónde perdió Jorge el abrigo?
¿Hay una parada de autobús cerca de la tienda vieja?
Sofía encontró este coche verde en la parada de autobús pequeña.
El tren a Madrid sale el lunes a las cinco.
¿Dónde vio la profesora una botella grande?
El estudiante lo vio la semana pasada.
¿Quién encontró la mochila gris de Lucía?
¿Dónde encontró Ana esta tarjeta de crédito nueva?
Me gustaría llevar el sombrero azul el lunes.
Sofía lo perdió ayer.
El tren a Londres sale el miércoles a las cinco.
A Lucía le gusta esta cámara roja.
A Luis le gusta mi lámpara.
¿Hay un hotel caro cerca de la parada de autobús grande?
Jorge lo llevó anoche.
¿Hay una biblioteca barata cerca del aeropuerto nuevo?
Si Pablo va a Lisboa, quiero llevar este regalo gris.
Si Sofía va a Madrid, quiero usar la maleta.
La vecina no encontró nuestro saco de dormir moderno.
Mi bicicleta blanca cuesta 75 euros.
Buenas tardes, ¿cuánto cuesta un saco de dormir viejo?
Quiero reservar una habitación individual con balcón para tres noches.
Si Marta va a Lisboa, necesito encontrar este teléfono viejo.
¿Puede llevar esta toalla, por favor?
¿Tienen una habitación doble con balcón para el viernes?
Nuestro abrigo cuesta 60 euros.
El tren a Londres sale el sábado a las cuatro.
A Elena le gusta mi mesa pequeña.
Si Marta va a Roma, necesito vender el espejo.
¿Dónde trajo la vecina el teléfono moderno?
¿Tienen una habitación tranquila con balcón para el viernes?
Ayer la niña llevó un regalo pequeño.
El tren a Sevilla sale el miércoles a las siete.
Mi mapa cuesta 45 euros.
¿Dónde llevó Marta el saco de dormir barato?
Esta mañana el cocinero perdió una chaqueta cara.
El espejo verde de Pedro está en la tienda grande.
El libro de Marta está en el jardín.
El niño no vendió un saco de dormir moderno.
Quiero traer mi cuaderno barato el martes.
La vecina vio mi billete de tren gris en el parque.
El tren a Londres sale el miércoles a las dos.
Me gustaría reservar una habitación tranquila con balcón para cuatro noches.
La semana pasada el cocinero perdió esta toalla vieja.
Perdone, ¿cuánto cuesta nuestro mapa blanco?
Anoche la vecina perdió la maleta gris.
¿Puede perder el mapa pequeño, por favor?
Un libro cuesta 30 euros.
Jorge no perdió nuestra camisa cara.
El cocinero no encontró mi billete de tren blanco.
La doctora no usó el coche.
¿Dónde perdió la profesora este mapa pequeño?
Quiero vender la lámpara el miércoles.
El niño no encontró el billete de tren.
El tren a Lisboa sale el martes a las cuatro.
El conductor vendió la llave cara en el hotel.
La profesora no vio la toalla nueva.
¿Quién vio el abrigo rojo de Elena?
Quiero encontrar el cuaderno grande el lunes.
¿Quién vio la bicicleta negra de Pedro?
El tren a Sevilla sale el domingo a las cinco.
¿Hay un jardín cerca de la plaza nueva?
El estudiante trajo esta taza de té nueva en la farmacia pequeña.
A Sofía le gusta una taza de té vieja.
¿Quién usó el coche de Luis?
¿Hay un hotel caro cerca de la tienda nueva?
El camarero no perdió un espejo barato.
El cocinero llevó mi libro en el restaurante grande.
El saco de dormir rojo de Marta está en la cocina.
Anoche Lucía llevó nuestra taza de té vieja.
La maleta de Carlos está en el aeropuerto.
El conductor lo perdió esta mañana.
Me gustaría reservar una habitación individual con ducha para cuatro noches.
El cocinero lo vio esta mañana.
El tren a Londres sale el sábado a las cinco.
Si Sofía va a Londres, queremos ver el espejo grande.
¿Hay un jardín bonito cerca de la tienda nueva?
Si Ana va a Roma, necesito llevar esta camisa bonita.
¿Tienen una habitación grande para el viernes?
Buenas tardes, ¿cuánto cuesta el abrigo pequeño?
A Carlos le gusta este libro bonito.
Jorge vio mi cuaderno verde en el hotel grande.
¿Hay una estación cerca de la biblioteca pequeña?
Me gustaría reservar una habitación barata con balcón para cinco noches.
La mesa negra de Lucía está en el aeropuerto.
¿Dónde encontró la vecina esta tarjeta de crédito cara?
¿Hay una biblioteca moderna cerca del jardín?
A Luis le gusta el regalo azul.
Buenos días, ¿cuánto cuesta esta mochila roja?
Nuestro coche azul cuesta 85 euros.
¿Puede ver nuestro saco de dormir, por favor?
Quiero una habitación doble con balcón, por favor.
Quiero ver nuestra tarjeta de crédito el sábado.
¿Hay una plaza cara cerca de la estación?
Si Ana va a Roma, necesito traer esta camisa.
La chaqueta gris de Pablo está en la parada de autobús.
Buenos días, ¿cuánto cuesta el espejo barato?
Un billete de tren bonito cuesta 85 euros.
¿Dónde compró Lucía mi sombrero rojo?
Mi espejo azul cuesta 25 euros.
¿Hay un hotel cerca de la biblioteca?
El conductor lo trajo anoche.
Anoche la doctora perdió este teléfono pequeño.
Me gustaría llevar mi libro verde el sábado.
El tren a Madrid sale el viernes a las ocho.
La vecina lo compró la semana pasada.
¿Quién encontró la mesa gris de Jorge?
Necesito reservar una habitación individual con ducha para siete noches.
Quiero reservar una habitación tranquila con balcón para cuatro noches.
¿Dónde perdió el conductor nuestro sombrero bonito?
¿Puede vender nuestra camisa moderna, por favor?
La bicicleta de Carlos está en el mercado pequeño.
El cocinero no trajo nuestro saco de dormir grande.
La semana pasada Carlos vendió este teléfono.
A Ana le gusta nuestro saco de dormir.
Necesito reservar una habitación doble con vistas al mar para siete noches.
Jorge usó un sombrero en la cocina vieja.
Mi coche moderno cuesta 75 euros.
Elena lo vendió la semana pasada.
La lámpara verde de Jorge está en la plaza grande.
¿Hay un restaurante cerca del museo pequeño?
La profesora no vendió nuestro cuaderno.
El cocinero vio mi lámpara pequeña en la cocina grande.
Si Luis va a Sevilla, quiero traer la lámpara verde.
La maleta de Sofía está en la cocina vieja.
Si Marta va a Roma, me gustaría traer una camisa negra.
Necesito reservar una habitación grande con vistas al mar para ocho noches.
Anoche Marta llevó la mochila.
¿Quién encontró el espejo de Pablo?
Quiero reservar una habitación individual con vistas al mar para cuatro noches.
La doctora usó este cuaderno en el hotel.
Mi chaqueta grande cuesta 40 euros.
A Elena le gusta nuestra cámara.
¿Hay una cocina cerca del jardín?
¿Quién vendió el regalo de Pablo?
Buenos días, ¿cuánto cuesta un coche bonito?
¿Hay una estación bonita cerca del restaurante viejo?
Si Carlos va a Madrid, queremos comprar el espejo.
Esta mañana la vecina vendió esta maleta.
A Carlos le gusta la lámpara verde.
Pedro vio la chaqueta en el restaurante.
¿Tienen una habitación barata para el viernes?
Buenos días, ¿cuánto cuesta un libro?
Si Ana va a Nueva York, queremos traer nuestra camisa.
Elena perdió el vestido moderno en la tienda.
Si Pedro va a Lisboa, necesito ver nuestra lámpara grande.
Si Pedro va a Madrid, quiero ver esta bicicleta pequeña.
La profesora encontró el libro caro en el parque grande.
A Lucía le gusta la toalla nueva.
Esta taza de té cuesta 20 euros.
La mesa de Elena está en el parque viejo.
La tarjeta de crédito barata cuesta 80 euros.
¿Hay un museo cerca del aeropuerto pequeño?
Necesito perder la maleta el lunes.
Pablo lo trajo ayer.
Si Pablo va a Londres, necesito perder mi sombrero blanco.
Ayer el camarero encontró nuestra mochila.
¿Puede comprar la taza de té negra, por favor?
Si Carlos va a Sevilla, quiero usar la llave.
La profesora no perdió nuestra taza de té.
Anoche Marta encontró la cámara roja.
¿Quién llevó el teléfono verde de Pablo?
Si Marta va a Roma, queremos traer este mapa.
Esta tarjeta de crédito verde cuesta 60 euros.
¿Hay una estación pequeña cerca de la tienda pequeña?
¿Quién usó la toalla azul de Pedro?
A Pablo le gusta esta mochila.
El tren a Nueva York sale el viernes a las tres.
Necesito reservar una habitación barata con vistas al mar para diez noches.
Necesito reservar una habitación barata con ducha para ocho noches.
La semana pasada Pablo vendió el regalo gris.
¿Hay un hotel pequeño cerca del hotel viejo?
Buenas tardes, ¿dónde está la cocina pequeña?
¿Puede traer una tarjeta de crédito verde, por favor?
Buenas tardes, ¿dónde está el aeropuerto viejo?
La doctora no usó una maleta negra.
Elena lo vio ayer.
La semana pasada Elena llevó el saco de dormir.
¿Puede vender nuestra toalla, por favor?
A Pedro le gusta una mesa.
¿Dónde trajo el niño el coche?
A Luis le gusta el teléfono nuevo.
¿Puede ver esta taza de té vieja, por favor?
Marta lo encontró la semana pasada.
Queremos reservar una habitación grande con vistas al mar para cuatro noches.
El coche de Sofía está en la estación vieja.
Elena lo llevó la semana pasada.
¿Dónde usó el cocinero nuestra mochila?
Queremos perder un abrigo barato el jueves.
El niño no vio nuestro regalo barato.
¿Dónde llevó el conductor el cuaderno?
Anoche Sofía encontró el sombrero.
La taza de té de Pedro está en la estación vieja.
Mi tarjeta de crédito cuesta 15 euros.
La maleta azul de Elena está en la parada de autobús.
Elena trajo el cuaderno en el museo viejo.
¿Quién encontró el mapa gris de Carlos?
El estudiante lo llevó la semana pasada.
Si Carlos va a Madrid, queremos usar mi silla.
Una toalla nueva cuesta 75 euros.
¿Quién compró la maleta de Sofía?
Hola, ¿dónde está el hotel pequeño?
La vecina no trajo nuestro vestido.
Si Marta va a Roma, necesito usar el vestido verde.
A Sofía le gusta este mapa.
¿Hay una parada de autobús barata cerca del restaurante pequeño?
Me gustaría comprar una maleta cara el viernes.
¿Quién trajo el billete de tren de Jorge?
Lucía lo encontró esta mañana.
¿Quién usó el mapa negro de Pedro?
Me gustaría reservar una habitación individual para cinco noches.
Buenos días, ¿dónde está la tienda vieja?
Necesito usar este saco de dormir caro el miércoles.
A Ana le gusta nuestro vestido azul.
El tren a Londres sale el miércoles a las diez.
A Ana le gusta nuestra silla negra.
Carlos no usó mi sombrero.
El libro cuesta 50 euros.
A Pedro le gusta mi teléfono.
El tren a Madrid sale el jueves a las siete.
Perdone, ¿cuánto cuesta el coche moderno?
¿Quién trajo la silla verde de Marta?
Carlos lo compró anoche.
¿Quién vendió el saco de dormir de Jorge?
El conductor no usó la toalla.
¿Puede perder la taza de té, por favor?
El niño no llevó mi maleta.
Si Pedro va a Madrid, queremos encontrar nuestra taza de té azul.
¿Hay una tienda cerca del museo?
La cámara roja de Elena está en la biblioteca pequeña.
El estudiante lo usó ayer.
Necesito reservar una habitación individual con vistas al mar para ocho noches.
La semana pasada el conductor compró el regalo.
La taza de té negra de Elena está en la biblioteca.
Ana encontró el cuaderno blanco en la biblioteca nueva.
Nuestro regalo nuevo cuesta 35 euros.
La niña lo vendió ayer.
Quiero perder la taza de té el jueves.
A Carlos le gusta un mapa.
Ayer la niña encontró el coche.
Anoche Marta perdió nuestro regalo.
A Marta le gusta la llave.
Buenos días, ¿cuánto cuesta un abrigo gris?
Me gustaría traer la tarjeta de crédito el martes.
El cocinero encontró mi tarjeta de crédito blanca en el mercado.
Quiero una habitación doble con ducha, por favor.
Queremos reservar una habitación doble con vistas al mar para dos noches.
Quiero reservar una habitación doble con ducha para siete noches.
Queremos reservar una habitación barata con balcón para siete noches.
El camarero lo trajo la semana pasada.
¿Hay un museo cerca de la plaza?
La silla gris de Sofía está en el aeropuerto grande.
Quiero reservar una habitación individual para siete noches.
A Jorge le gusta mi regalo rojo.
Si Pedro va a Lisboa, quiero ver el cuaderno.
¿Quién encontró el libro blanco de Sofía?
La bicicleta cuesta 65 euros.
¿Hay una farmacia cara cerca del hotel?
Si Marta va a Nueva York, me gustaría comprar nuestra bicicleta.
Hola, ¿cuánto cuesta mi taza de té?
¿Hay una farmacia cerca del museo nuevo?
¿Quién llevó el mapa gris de Luis?
¿Puede perder mi libro grande, por favor?
El coche rojo de Ana está en el parque grande.
¿Puede llevar nuestro espejo, por favor?
¿Dónde encontró Luis mi coche moderno?
Pablo lo llevó esta mañana.
¿Puede vender mi cuaderno, por favor?
Me gustaría reservar una habitación grande con vistas al mar para siete noches.
A Lucía le gusta mi lámpara.
A Sofía le gusta una mesa.
La profesora no usó el sombrero verde.
La semana pasada la vecina trajo mi sombrero nuevo.
A Pablo le gusta una botella.
¿Dónde llevó el cocinero esta taza de té moderna?
La botella de Jorge está en la plaza.
Esta mañana Ana llevó mi chaqueta pequeña.
Si Luis va a Nueva York, necesito comprar la chaqueta nueva.
Una mesa verde cuesta 75 euros.
¿Hay una farmacia pequeña cerca del jardín?
¿Dónde compró Sofía este teléfono pequeño?
¿Quién vendió el regalo azul de Pablo?
Buenos días, ¿dónde está la cocina pequeña?
¿Quién vio la lámpara blanca de Pablo?
Perdone, ¿cuánto cuesta la camisa grande?
El tren a Roma sale el viernes a las cuatro.
Hola, ¿dónde está el jardín viejo?
¿Dónde llevó el camarero nuestra llave nueva?
Pablo usó una llave gris en la biblioteca grande.
La niña llevó nuestra cámara en el jardín pequeño.
El estudiante no llevó esta mochila roja.
A Luis le gusta mi saco de dormir moderno.
Ana llevó esta tarjeta de crédito roja en la parada de autobús vieja.
¿Tienen una habitación grande para el miércoles?
Necesito ver mi espejo nuevo el domingo.
¿Dónde vio el cocinero este billete de tren?
Anoche Marta llevó nuestra llave vieja.
¿Tienen una habitación barata con vistas al mar para el domingo?
A Luis le gusta este vestido.
Me gustaría reservar una habitación tranquila con balcón para cinco noches.
Me gustaría reservar una habitación individual con ducha para tres noches.
Si Jorge va a Roma, queremos encontrar la maleta.
Nuestro espejo cuesta 60 euros.
La vecina vio esta mochila bonita en el jardín grande.
Buenas tardes, ¿cuánto cuesta esta mochila gris?
Ana llevó la silla cara en la farmacia nueva.
Si Pedro va a Lisboa, quiero traer la toalla.
Si Carlos va a Madrid, necesito ver el teléfono blanco.
Luis perdió el saco de dormir en la parada de autobús nueva.
¿Tienen una habitación doble con balcón para el miércoles?
¿Dónde usó Sofía un regalo?
El tren a Nueva York sale el martes a las dos.
La niña no usó el saco de dormir bonito.
Perdone, ¿cuánto cuesta esta llave barata?
¿Dónde vio Jorge una taza de té roja?
¿Quién compró la toalla negra de Lucía?
El teléfono de Lucía está en el jardín.
Queremos reservar una habitación doble con ducha para diez noches.
¿Puede usar el saco de dormir barato, por favor?
La niña lo llevó la semana pasada.
Pablo vio una camisa en la estación vieja.
Anoche el cocinero usó mi cuaderno blanco.
Esta mañana Luis llevó un libro grande.
Queremos reservar una habitación barata para dos noches.
El cuaderno gris de Marta está en el mercado pequeño.
Hola, ¿dónde está el parque nuevo?
Me gustaría usar la maleta barata el viernes.
¿Dónde trajo Sofía nuestra tarjeta de crédito negra?
¿Dónde compró Pedro nuestra botella negra?
El regalo rojo de Pablo está en el restaurante.
Anoche el conductor vio el saco de dormir grande.
A Carlos le gusta el sombrero.
A Pablo le gusta esta maleta cara.
Queremos ver mi bicicleta el jueves.
Queremos vender un espejo el sábado.
Esta mañana el cocinero perdió esta silla.
Nuestra tarjeta de crédito cuesta 65 euros.
El estudiante lo trajo esta mañana.
Ayer el camarero compró mi botella nueva.
Sofía usó este mapa gris en la parada de autobús pequeña.
El niño lo vio esta mañana.
Necesito traer este regalo barato el domingo.
¿Dónde encontró Carlos este teléfono negro?
Esta mañana la doctora compró una chaqueta.
La llave de Luis está en el jardín grande.
Buenas tardes, ¿dónde está la biblioteca grande?
El niño llevó la botella moderna en la biblioteca.
El tren a Roma sale el miércoles a las diez.
Si Ana va a Lisboa, quiero comprar el billete de tren.
Una maleta cuesta 80 euros.
¿Dónde vio Carlos la taza de té roja?
Sofía no encontró el espejo.
La semana pasada el cocinero vio el regalo caro.
El abrigo gris de Jorge está en el jardín viejo.
El cuaderno gris de Pedro está en la biblioteca.
¿Quién vio la maleta de Jorge?
Anoche Marta perdió mi mesa.
A Ana le gusta esta llave vieja.
Buenos días, ¿cuánto cuesta esta bicicleta gris?
Esta toalla cuesta 5 euros.
El sombrero de Carlos está en la plaza.
¿Tienen una habitación grande con balcón para el lunes?
¿Hay una biblioteca cerca de la farmacia vieja?
La niña encontró nuestra maleta en el museo.
La taza de té negra de Sofía está en el aeropuerto.
¿Hay una biblioteca cara cerca de la playa?
¿Dónde vio el camarero el mapa blanco?
Buenos días, ¿cuánto cuesta mi sombrero?
A Pablo le gusta la mochila pequeña.
A Lucía le gusta el espejo negro.
El tren a Sevilla sale el sábado a las dos.
El coche negro de Luis está en la biblioteca grande.
El niño trajo mi teléfono blanco en el aeropuerto viejo.
El tren a Lisboa sale el jueves a las ocho.
¿Puede vender este coche, por favor?
¿Quién perdió la mochila azul de Lucía?
Buenas tardes, ¿cuánto cuesta este espejo moderno?
Buenos días, ¿dónde está la playa vieja?
Me gustaría reservar una habitación individual para ocho noches.
Perdone, ¿cuánto cuesta un abrigo verde?
El cocinero lo compró la semana pasada.
¿Puede usar mi billete de tren, por favor?
Mi libro nuevo cuesta 25 euros.
El mapa rojo de Elena está en la farmacia pequeña.
Si Pedro va a Nueva York, necesito usar una mesa.
La profesora lo vendió esta mañana.
¿Hay un museo cerca de la playa vieja?
La semana pasada Sofía vio este saco de dormir.
El tren a Nueva York sale el sábado a las cuatro.
Si Marta va a Sevilla, queremos vender la bicicleta moderna.
Queremos reservar una habitación individual con ducha para cinco noches.
La mesa blanca de Elena está en el restaurante viejo.
¿Dónde perdió la profesora el saco de dormir gris?
El cocinero lo trajo la semana pasada.
¿Dónde vendió la doctora este sombrero barato?
Jorge lo vio esta mañana.
El conductor lo encontró anoche.
Me gustaría reservar una habitación grande con balcón para cuatro noches.
Queremos reservar una habitación tranquila para seis noches.
Hola, ¿cuánto cuesta nuestra mesa roja?
Perdone, ¿cuánto cuesta el saco de dormir barato?
Queremos reservar una habitación grande con balcón para tres noches.
¿Puede perder mi teléfono, por favor?
El espejo verde de Pedro está en el aeropuerto nuevo.
Marta lo llevó esta mañana.
Ayer el cocinero perdió la maleta verde.
Marta vio un cuaderno nuevo en la plaza nueva.
Me gustaría perder esta mochila bonita el domingo.
El cocinero compró la bicicleta blanca en el mercado viejo.
Si Carlos va a Lisboa, queremos encontrar una silla moderna.
El niño lo vendió esta mañana.
La vecina lo usó esta mañana.
El tren a Roma sale el jueves a las seis.
¿Dónde perdió la niña el libro negro?
¿Quién perdió la chaqueta roja de Lucía?
Buenos días, ¿dónde está el restaurante?
El tren a Nueva York sale el martes a las ocho.
Si Pablo va a Roma, quiero comprar el vestido barato.
A Luis le gusta mi cámara.
¿Dónde vendió el camarero el libro verde?
Hola, ¿cuánto cuesta nuestra toalla blanca?
La doctora vio esta cámara grande en el parque.
Buenos días, ¿cuánto cuesta la toalla?
¿Hay una estación bonita cerca del museo grande?
La botella de Marta está en la playa pequeña.
Me gustaría reservar una habitación tranquila para siete noches.
La bicicleta gris de Sofía está en la farmacia pequeña.
Si Lucía va a Sevilla, quiero usar la toalla.
Hola, ¿cuánto cuesta nuestra silla verde?
Necesito encontrar este sombrero barato el viernes.
¿Dónde usó Elena este libro azul?
La vecina no trajo la cámara pequeña.
La mochila negra de Jorge está en la plaza.
Queremos reservar una habitación barata con ducha para cuatro noches.
Quiero llevar la mochila el sábado.
El espejo pequeño cuesta 50 euros.
¿Dónde llevó la vecina nuestra llave bonita?
Quiero una habitación grande, por favor.
Nuestra mochila negra cuesta 20 euros.
Necesito encontrar esta maleta el viernes.
El saco de dormir cuesta 10 euros.
La doctora no vendió el billete de tren nuevo.
Marta lo trajo esta mañana.
Quiero traer este coche el viernes.
¿Dónde vendió el niño este espejo?
¿Puede perder este abrigo bonito, por favor?
Esta mañana el conductor vendió mi billete de tren.
A Marta le gusta la maleta blanca.
¿Puede vender el saco de dormir, por favor?
¿Quién perdió el saco de dormir blanco de Carlos?
Esta mañana la doctora usó este libro.
Quiero reservar una habitación individual con balcón para dos noches.
Si Luis va a Madrid, me gustaría ver esta silla barata.
¿Quién trajo la bicicleta negra de Carlos?
Quiero ver un espejo bonito el martes.
¿Quién vendió el coche de Pablo?
¿Hay una cocina moderna cerca del museo grande?
Buenos días, ¿cuánto cuesta mi saco de dormir?
El conductor lo compró ayer.
¿Dónde encontró Pedro este abrigo?
Buenas tardes, ¿cuánto cuesta la cámara blanca?
Hola, ¿dónde está el restaurante viejo?
Esta mañana el conductor trajo la mesa barata.
¿Quién compró la maleta verde de Carlos?
¿Puede perder un cuaderno negro, por favor?
Este coche rojo cuesta 85 euros.
¿Puede usar el sombrero bonito, por favor?
El tren a Londres sale el martes a las tres.
La doctora vio la maleta cara en la playa grande.
La toalla cuesta 85 euros.
El estudiante compró esta maleta grande en la parada de autobús pequeña.
Queremos encontrar mi cámara nueva el sábado.
A Carlos le gusta mi silla.
¿Quién encontró el coche de Pablo?
El tren a Nueva York sale el viernes a las ocho.
A Elena le gusta una chaqueta nueva.
El libro moderno cuesta 55 euros.
A Marta le gusta la camisa cara.
Buenos días, ¿cuánto cuesta una botella?
La lámpara roja de Marta está en el museo.
Luis lo vendió anoche.
¿Puede traer la taza de té bonita, por favor?
Necesito reservar una habitación barata con balcón para cuatro noches.
¿Puede traer nuestra tarjeta de crédito vieja, por favor?
Luis no vendió mi cámara barata.
Quiero ver esta toalla el lunes.
El niño no usó un cuaderno barato.
Necesito ver el sombrero pequeño el miércoles.
¿Dónde perdió el niño mi taza de té verde?
Si Lucía va a Madrid, me gustaría llevar esta silla roja.
¿Dónde perdió Luis una bicicleta verde?
¿Dónde vio el camarero el espejo nuevo?
¿Quién trajo el abrigo de Pablo?
¿Hay una estación moderna cerca de la cocina?
Anoche el camarero compró esta botella.
Perdone, ¿dónde está la cocina vieja?
Queremos reservar una habitación barata con ducha para diez noches.
¿Hay una estación bonita cerca del parque viejo?
¿Tienen una habitación barata con ducha para el viernes?
¿Quién llevó la mesa de Pablo?
Necesito comprar nuestra tarjeta de crédito pequeña el domingo.
Me gustaría reservar una habitación tranquila con balcón para tres noches.
Sofía no encontró la botella blanca.
¿Puede encontrar el saco de dormir, por favor?
Buenos días, ¿cuánto cuesta mi mapa grande?
¿Hay una biblioteca moderna cerca de la farmacia grande?
¿Puede llevar un cuaderno barato, por favor?
Perdone, ¿cuánto cuesta el coche bonito?
¿Puede ver nuestra camisa moderna, por favor?
Quiero una habitación barata con ducha, por favor.
Me gustaría comprar mi mapa negro el sábado.
El camarero lo llevó la semana pasada.
¿Quién vio la llave de Luis?
¿Quién perdió la bicicleta gris de Pablo?
¿Tienen una habitación grande con ducha para el lunes?
Buenas tardes, ¿cuánto cuesta un billete de tren nuevo?
Perdone, ¿dónde está la cocina grande?
Mi sombrero viejo cuesta 90 euros.
El estudiante perdió mi chaqueta en la parada de autobús grande.
El saco de dormir cuesta 30 euros.
Jorge lo llevó ayer.
La tarjeta de crédito de Pedro está en el mercado.
Buenas tardes, ¿dónde está el jardín?
¿Tienen una habitación tranquila con ducha para el domingo?
Ayer la vecina usó este abrigo grande.
Quiero una habitación grande con ducha, por favor.
¿Dónde vio la vecina nuestro saco de dormir?
¿Tienen una habitación barata con vistas al mar para el martes?
¿Dónde encontró la niña el cuaderno?
El espejo de Pedro está en la plaza.
El estudiante no trajo esta lámpara.
Si Sofía va a Lisboa, queremos encontrar una mesa nueva.
Buenos días, ¿cuánto cuesta la lámpara moderna?
A Jorge le gusta un sombrero negro.
¿Hay una tienda moderna cerca del jardín?
Si Lucía va a Sevilla, necesito vender nuestra maleta gris.
A Ana le gusta el regalo.
La toalla blanca de Carlos está en el jardín grande.
El conductor no vendió la cámara roja.
¿Puede perder mi teléfono pequeño, por favor?
¿Tienen una habitación tranquila con vistas al mar para el jueves?
Buenas tardes, ¿cuánto cuesta la mesa?
¿Quién perdió la bicicleta de Pedro?
Queremos reservar una habitación grande con vistas al mar para diez noches.
¿Tienen una habitación doble para el martes?
Si Luis va a Madrid, queremos ver el abrigo.
¿Dónde vendió el estudiante esta llave pequeña?
¿Puede vender la camisa bonita, por favor?
El vestido de Sofía está en la farmacia.
Me gustaría encontrar el coche caro el viernes.
La niña lo perdió anoche.
Esta mochila negra cuesta 80 euros.
¿Tienen una habitación tranquila con balcón para el jueves?
¿Dónde vendió el conductor esta llave blanca?
El tren a Sevilla sale el sábado a las seis.
Necesito comprar nuestra lámpara grande el jueves.
¿Hay una tienda cerca de la playa grande?
Un libro rojo cuesta 80 euros.
Si Marta va a Nueva York, quiero vender el mapa caro.
¿Hay un museo moderno cerca de la cocina?
Buenos días, ¿cuánto cuesta nuestro cuaderno?
Buenas tardes, ¿cuánto cuesta el saco de dormir?
Quiero reservar una habitación barata con balcón para diez noches.
La camisa roja cuesta 75 euros.
El cocinero compró mi botella en la tienda.
La mochila cuesta 25 euros.
Sofía vio la tarjeta de crédito pequeña en el jardín pequeño.
Si Elena va a Lisboa, necesito encontrar el billete de tren gris.
Perdone, ¿dónde está la biblioteca grande?
¿Puede traer un teléfono caro, por favor?
Hola, ¿cuánto cuesta nuestro billete de tren caro?
Hola, ¿cuánto cuesta mi maleta vieja?
El cuaderno de Jorge está en la estación.
¿Quién usó el mapa azul de Marta?
Si Elena va a Nueva York, me gustaría perder una bicicleta blanca.
La doctora vio la maleta en el jardín viejo.
¿Quién usó el vestido gris de Sofía?
¿Quién trajo la lámpara verde de Carlos?
Un saco de dormir azul cuesta 5 euros.
¿Puede encontrar la camisa barata, por favor?
El estudiante trajo esta maleta barata en la farmacia pequeña.
A Carlos le gusta un coche gris.
Si Pablo va a Lisboa, necesito comprar la cámara blanca.
¿Dónde vio Luis nuestro espejo?
La semana pasada el conductor compró nuestra chaqueta vieja.
Este coche rojo cuesta 15 euros.
Pedro no usó un billete de tren.
Me gustaría traer mi tarjeta de crédito el viernes.
Perdone, ¿dónde está la tienda nueva?
El coche de Jorge está en el parque.
Anoche el estudiante vendió el coche.
Esta toalla cuesta 35 euros.
El tren a Roma sale el martes a las cinco.
¿Dónde compró Elena mi bicicleta roja?
Si Sofía va a Nueva York, me gustaría traer mi coche barato.
Buenos días, ¿dónde está la cocina grande?
Queremos reservar una habitación tranquila con balcón para siete noches.
Lucía no compró nuestra lámpara.
¿Dónde encontró el niño esta llave grande?
Si Sofía va a Roma, quiero comprar el coche rojo.
Queremos reservar una habitación doble con ducha para dos noches.
Si Pablo va a Madrid, me gustaría llevar un regalo bonito.
A Carlos le gusta el teléfono blanco.
¿Dónde vendió Lucía un teléfono viejo?
Perdone, ¿cuánto cuesta la llave barata?
¿Hay un jardín cerca de la playa?
¿Quién compró la llave de Jorge?
¿Quién perdió la bicicleta blanca de Sofía?
Necesito usar la toalla el miércoles.
La profesora llevó la mochila gris en la playa.
¿Hay una estación cara cerca de la parada de autobús grande?
Sofía no encontró mi abrigo blanco.
¿Hay un parque cerca de la parada de autobús nueva?
El tren a Lisboa sale el jueves a las siete.
Queremos reservar una habitación barata para cuatro noches.
El mapa negro de Pablo está en el jardín nuevo.
La vecina no compró la maleta.
¿Tienen una habitación individual para el jueves?
Necesito reservar una habitación barata para cinco noches.
Carlos lo compró esta mañana.
El camarero lo encontró anoche.
¿Dónde vendió Luis un teléfono rojo?
Hola, ¿cuánto cuesta este vestido?
Ayer el conductor vendió nuestro mapa.
¿Quién perdió la llave de Lucía?
¿Dónde encontró la niña una lámpara moderna?
A Ana le gusta nuestro teléfono grande.
El niño lo vio ayer.
El niño no encontró nuestro libro caro.
¿Dónde vio el cocinero la camisa azul?
El cocinero no vendió nuestro sombrero.
El tren a Madrid sale el martes a las seis.
El tren a Lisboa sale el sábado a las siete.
Ayer Pablo vendió nuestra silla grande.
¿Puede vender la mesa gris, por favor?
Si Jorge va a Londres, queremos traer esta taza de té.
Lucía lo trajo esta mañana.
¿Tienen una habitación tranquila con vistas al mar para el martes?
Necesito llevar una taza de té el lunes.
¿Quién vio la chaqueta blanca de Pablo?
La chaqueta de Elena está en el restaurante.
El tren a Lisboa sale el domingo a las ocho.
¿Dónde usó la doctora el abrigo rojo?
Si Luis va a Nueva York, queremos encontrar el billete de tren.
Necesito reservar una habitación tranquila para seis noches.
Buenas tardes, ¿cuánto cuesta un mapa?
Necesito usar este sombrero el sábado.
El tren a Londres sale el viernes a las siete.
¿Puede usar esta maleta negra, por favor?
Hola, ¿cuánto cuesta mi llave?
¿Quién trajo el espejo de Pablo?
Si Lucía va a Lisboa, quiero ver nuestra botella azul.
Lucía no compró el billete de tren.
¿Quién encontró el mapa negro de Sofía?
¿Puede traer este regalo, por favor?
Elena no trajo la chaqueta.
La llave nueva cuesta 60 euros.
El estudiante encontró nuestro sombrero en la biblioteca.
A Elena le gusta nuestro mapa.
A Luis le gusta nuestra cámara gris.
¿Quién perdió el vestido de Ana?
Perdone, ¿dónde está el jardín viejo?
Esta maleta cuesta 20 euros.
Quiero una habitación barata, por favor.
El espejo de Jorge está en la cocina.
A Jorge le gusta mi cuaderno barato.
Una camisa cuesta 95 euros.
Si Elena va a Londres, queremos comprar nuestra silla.
Mi botella cuesta 60 euros.
El mapa de Lucía está en la estación.
Nuestra toalla pequeña cuesta 90 euros.
Quiero usar la bicicleta el sábado.
A Lucía le gusta el billete de tren negro.
Esta maleta cuesta 75 euros.
Quiero una habitación individual con ducha, por favor.
Carlos compró nuestra toalla en el mercado pequeño.
Ana no usó mi abrigo.
Queremos traer nuestro regalo gris el martes.
A Pablo le gusta la tarjeta de crédito nueva.
Si Elena va a Madrid, queremos traer el billete de tren gris.
Me gustaría reservar una habitación grande con balcón para ocho noches.
El camarero no encontró un sombrero caro.
¿Dónde vendió Carlos un mapa blanco?
Buenas tardes, ¿dónde está el jardín nuevo?
La vecina no vio nuestra mochila roja.
¿Quién compró el mapa de Jorge?
A Luis le gusta nuestra botella grande.
La lámpara blanca de Pablo está en la parada de autobús grande.
Queremos reservar una habitación tranquila con vistas al mar para siete noches.
Esta mañana Elena vio mi bicicleta.
A Marta le gusta una toalla.
Necesito reservar una habitación grande con ducha para cuatro noches.
¿Dónde encontró la doctora un vestido?
Buenas tardes, ¿dónde está el parque grande?
¿Hay una parada de autobús grande cerca del aeropuerto nuevo?
El mapa verde de Marta está en el hotel pequeño.
¿Tienen una habitación barata con ducha para el sábado?
Pablo no encontró nuestra taza de té bonita.
¿Puede perder mi camisa pequeña, por favor?
Si Pablo va a Roma, queremos usar el libro.
¿Dónde llevó el camarero nuestra botella negra?
¿Puede traer mi sombrero gris, por favor?
¿Hay un restaurante cerca de la cocina vieja?
A Pedro le gusta un billete de tren.
¿Dónde vio la doctora mi lámpara blanca?
El conductor no vio este sombrero.
¿Hay una playa barata cerca de la biblioteca vieja?
¿Quién perdió el teléfono blanco de Marta?
El tren a Madrid sale el domingo a las tres.
Necesito llevar el abrigo azul el martes.
El conductor usó esta tarjeta de crédito grande en el jardín.
¿Quién vendió la taza de té blanca de Lucía?
Si Carlos va a Lisboa, me gustaría perder una chaqueta.
Si Marta va a Nueva York, necesito encontrar nuestro libro.
Si Marta va a Madrid, necesito vender la maleta.
La botella de Marta está en la parada de autobús grande.
¿Dónde encontró Pablo la toalla pequeña?
La botella vieja cuesta 35 euros.
Buenos días, ¿cuánto cuesta esta mesa pequeña?
Buenas tardes, ¿cuánto cuesta la bicicleta?
Nuestro coche cuesta 25 euros.
Pablo lo encontró anoche.
¿Dónde compró Ana una toalla azul?
¿Hay un jardín moderno cerca de la playa?
El estudiante no vio la bicicleta cara.
¿Puede perder la taza de té blanca, por favor?
¿Dónde vio el cocinero el saco de dormir gris?
El vestido rojo cuesta 50 euros.
Necesito ver un teléfono gris el domingo.
Nuestro vestido nuevo cuesta 35 euros.
Mi chaqueta cuesta 95 euros.
¿Dónde vendió Jorge esta toalla nueva?
¿Dónde compró Ana una chaqueta blanca?
A Marta le gusta la llave blanca.
¿Dónde vendió el estudiante la maleta grande?
Queremos reservar una habitación doble para ocho noches.
A Ana le gusta mi botella.
A Pedro le gusta nuestra botella bonita.
Buenos días, ¿dónde está la playa grande?
Este espejo rojo cuesta 40 euros.
Anoche Pablo encontró la chaqueta pequeña.
¿Tienen una habitación barata para el jueves?
Buenas tardes, ¿cuánto cuesta mi camisa?
Si Elena va a Madrid, me gustaría encontrar mi vestido viejo.
¿Quién usó la chaqueta negra de Marta?
Buenas tardes, ¿dónde está la plaza nueva?
¿Hay un restaurante pequeño cerca de la cocina nueva?
La mochila de Pablo está en la tienda nueva.
La profesora no vio la chaqueta pequeña.
Luis trajo la camisa en la playa nueva.
Hola, ¿cuánto cuesta nuestro cuaderno moderno?
¿Puede comprar el espejo, por favor?
¿Hay un mercado caro cerca de la farmacia nueva?
A Sofía le gusta el sombrero moderno.
Si Ana va a Nueva York, queremos usar mi billete de tren.
¿Hay una estación bonita cerca de la parada de autobús vieja?
Necesito reservar una habitación doble con balcón para seis noches.
El tren a Londres sale el miércoles a las seis.
Hola, ¿cuánto cuesta mi taza de té vieja?
Me gustaría comprar la mesa vieja el martes.
Necesito traer una mochila el sábado.
¿Puede vender la llave, por favor?
Buenos días, ¿cuánto cuesta la chaqueta cara?
Carlos no vio el saco de dormir rojo.
A Ana le gusta la maleta.
La semana pasada Ana compró nuestro sombrero.
Anoche Jorge trajo nuestro coche.
La doctora vendió la llave en el hotel nuevo.
¿Tienen una habitación barata con ducha para el martes?
¿Dónde llevó el estudiante un billete de tren azul?
El abrigo azul de Pablo está en el museo nuevo.
El estudiante no perdió esta lámpara barata.
El tren a Sevilla sale el martes a las ocho.
Esta mesa barata cuesta 65 euros.
Perdone, ¿dónde está la farmacia?
¿Dónde compró Ana un billete de tren?
El saco de dormir rojo de Luis está en la plaza grande.
Queremos vender la taza de té el viernes.
¿Dónde perdió Marta el mapa?
¿Quién vio el regalo negro de Lucía?
Mi mesa cuesta 60 euros.
La llave cara cuesta 60 euros.
Buenos días, ¿dónde está la plaza nueva?
Me gustaría encontrar el saco de dormir blanco el lunes.
¿Hay un aeropuerto cerca de la plaza?
La lámpara de Elena está en la estación grande.
El mapa de Carlos está en el mercado.
Si Ana va a Roma, necesito llevar mi tarjeta de crédito blanca.
¿Dónde vio el niño la silla nueva?
A Lucía le gusta una mesa.
¿Quién perdió el teléfono de Marta?
¿Quién usó la toalla negra de Luis?
¿Hay una playa bonita cerca del hotel?
La mesa negra de Pablo está en el jardín.
El libro de Elena está en la biblioteca.
El estudiante usó el cuaderno barato en la biblioteca pequeña.
¿Hay un mercado cerca de la parada de autobús?
Esta mañana Luis llevó un cuaderno caro.
La niña compró nuestra tarjeta de crédito blanca en el museo pequeño.
¿Hay una parada de autobús bonita cerca de la tienda?
El sombrero rojo de Pedro está en la biblioteca.
Luis perdió este vestido caro en el parque.
La chaqueta de Jorge está en el parque viejo.
El conductor llevó nuestro saco de dormir en la farmacia.
Queremos usar mi regalo el domingo.
Hola, ¿cuánto cuesta una cámara?
¿Puede comprar la mochila barata, por favor?
¿Quién trajo el coche blanco de Marta?
¿Puede traer el coche nuevo, por favor?
La doctora no perdió el coche pequeño.
La niña no vio un libro.
Si Pedro va a Roma, necesito comprar nuestra chaqueta moderna.
Ayer Pablo encontró una tarjeta de crédito.
¿Quién compró la lámpara de Marta?
¿Dónde vendió el niño este mapa?
Buenas tardes, ¿cuánto cuesta nuestro vestido caro?
Me gustaría reservar una habitación barata para cuatro noches.
¿Hay una estación pequeña cerca de la farmacia vieja?
Jorge lo vio anoche.
Quiero reservar una habitación barata con vistas al mar para cinco noches.
¿Hay un restaurante cerca de la cocina grande?
La bicicleta de Pedro está en el parque.
Nuestro sombrero azul cuesta 30 euros.
Si Elena va a Nueva York, queremos traer nuestra lámpara.
El billete de tren azul de Jorge está en la tienda vieja.
Me gustaría reservar una habitación doble con ducha para diez noches.
La bicicleta verde cuesta 65 euros.
Necesito llevar nuestro mapa gris el sábado.
Queremos reservar una habitación barata con ducha para cinco noches.
La silla verde de Pedro está en el hotel viejo.
Queremos reservar una habitación individual para siete noches.
Esta mesa cuesta 50 euros.
¿Tienen una habitación tranquila para el sábado?
La niña lo trajo ayer.
Si Jorge va a Roma, me gustaría perder mi cuaderno viejo.
¿Hay una plaza cerca del museo pequeño?
El niño no vio la maleta gris.
¿Quién vendió el teléfono verde de Marta?
El tren a Sevilla sale el jueves a las siete.
Carlos lo llevó anoche.
Si Pablo va a Lisboa, quiero usar el billete de tren.
¿Quién vio el billete de tren verde de Lucía?
¿Puede llevar la silla, por favor?
Perdone, ¿cuánto cuesta nuestro libro?
La toalla verde cuesta 40 euros.
¿Hay un hotel moderno cerca del museo grande?
¿Puede llevar la mesa, por favor?
¿Quién trajo el billete de tren gris de Sofía?
El tren a Lisboa sale el domingo a las diez.
El estudiante vio esta llave moderna en la farmacia nueva.
¿Hay una estación cerca de la biblioteca nueva?
¿Quién perdió el coche azul de Elena?
Luis compró este coche en la playa pequeña.
¿Hay una farmacia bonita cerca del restaurante pequeño?
¿Dónde vio Pablo nuestro teléfono?
La botella azul de Luis está en la plaza.
La mesa cuesta 30 euros.
Si Pablo va a Sevilla, necesito ver una toalla.
¿Hay un parque grande cerca del hotel?
Hola, ¿dónde está el restaurante grande?
¿Quién compró la silla blanca de Lucía?
¿Puede usar una lámpara, por favor?
Pedro llevó nuestra taza de té nueva en el parque nuevo.
El regalo de Sofía está en la parada de autobús nueva.
Si Lucía va a Madrid, necesito llevar esta bicicleta bonita.
El tren a Madrid sale el viernes a las siete.
Perdone, ¿cuánto cuesta mi sombrero pequeño?
El tren a Londres sale el miércoles a las siete.
Si Ana va a Roma, queremos llevar mi chaqueta.
¿Tienen una habitación grande para el domingo?
Buenas tardes, ¿cuánto cuesta el espejo?
¿Quién usó la maleta de Ana?
¿Quién compró el coche de Sofía?
¿Hay un museo cerca del hotel viejo?
¿Quién vio la maleta blanca de Luis?
Ayer Sofía vio nuestro sombrero pequeño.
Hola, ¿cuánto cuesta la camisa negra?
¿Quién llevó la maleta gris de Ana?
Ayer el niño perdió nuestra chaqueta pequeña.
¿Puede encontrar este teléfono, por favor?
Quiero reservar una habitación grande con vistas al mar para cuatro noches.
Queremos reservar una habitación tranquila con vistas al mar para seis noches.
El tren a Roma sale el lunes a las dos.
Nuestra botella barata cuesta 40 euros.
¿Dónde llevó Pedro la taza de té azul?
La lámpara roja de Pablo está en la estación.
Anoche la doctora llevó este vestido nuevo.
Hola, ¿dónde está la cocina?
Queremos traer nuestro libro el sábado.
El conductor no usó mi chaqueta.
¿Quién compró la toalla blanca de Sofía?
Elena no compró el vestido blanco.
La doctora vendió nuestro espejo grande en la biblioteca.
La profesora lo vio la semana pasada.
Me gustaría reservar una habitación doble con balcón para siete noches.
A Ana le gusta la camisa barata.
¿Hay una parada de autobús pequeña cerca del hotel viejo?
Mi toalla barata cuesta 25 euros.
¿Puede comprar mi mochila, por favor?
Elena no compró esta toalla roja.
Queremos reservar una habitación barata con vistas al mar para cinco noches.
El tren a Londres sale el viernes a las seis.
¿Quién vio la lámpara negra de Elena?
A Pedro le gusta el coche.
¿Tienen una habitación individual con balcón para el lunes?
La semana pasada Lucía perdió nuestro espejo moderno.
Mi cuaderno rojo cuesta 25 euros.
A Marta le gusta la botella verde.
Queremos reservar una habitación grande con vistas al mar para seis noches.
Ayer Pablo vio esta toalla.
Ayer la doctora usó mi tarjeta de crédito moderna.
Quiero encontrar la lámpara el jueves.
El tren a Nueva York sale el sábado a las tres.
Si Luis va a Sevilla, necesito perder mi botella grande.
¿Quién encontró la taza de té blanca de Carlos?
El estudiante lo vio ayer.
¿Puede comprar la silla grande, por favor?
El niño no llevó mi mesa pequeña.
Necesito reservar una habitación grande con balcón para seis noches.
Me gustaría perder esta botella roja el miércoles.
La botella azul de Pedro está en el parque nuevo.
Buenas tardes, ¿cuánto cuesta el billete de tren?
Pablo lo usó anoche.
¿Hay un hotel bonito cerca del jardín nuevo?
¿Puede comprar la bicicleta, por favor?
Buenas tardes, ¿cuánto cuesta esta chaqueta negra?
Necesito llevar el coche el miércoles.
Quiero reservar una habitación barata con vistas al mar para siete noches.
La toalla de Sofía está en el jardín grande.
Quiero llevar mi mesa el martes.
Buenos días, ¿dónde está la tienda?
A Sofía le gusta la llave verde.
A Sofía le gusta esta cámara vieja.
Quiero reservar una habitación grande con vistas al mar para tres noches.
Si Elena va a Sevilla, me gustaría vender mi mapa.
Luis no compró el mapa.
Pedro lo vendió anoche.
La silla gris de Sofía está en la estación.
El tren a Roma sale el martes a las seis.
Buenos días, ¿dónde está el museo grande?
¿Tienen una habitación tranquila con balcón para el martes?
Hola, ¿cuánto cuesta la tarjeta de crédito moderna?
Queremos reservar una habitación individual con vistas al mar para siete noches.
La doctora lo vio anoche.
Si Pablo va a Londres, necesito comprar esta taza de té nueva.
¿Quién vendió la lámpara de Lucía?
Esta mañana Luis vio la lámpara barata.
Si Luis va a Lisboa, quiero vender mi silla.
Necesito llevar el abrigo pequeño el jueves.
Una lámpara blanca cuesta 35 euros.
La tarjeta de crédito de Pablo está en el jardín nuevo.
Queremos usar esta silla el martes.
El mapa de Elena está en el jardín.
Si Elena va a Madrid, necesito perder nuestra taza de té azul.
¿Quién perdió la chaqueta gris de Sofía?
¿Tienen una habitación doble con vistas al mar para el martes?
Queremos reservar una habitación grande con vistas al mar para ocho noches.
¿Puede llevar el libro caro, por favor?
Carlos perdió el libro caro en la plaza.
Esta silla moderna cuesta 80 euros.
¿Puede perder la camisa verde, por favor?
A Luis le gusta el mapa.
Ayer el estudiante vio la llave bonita.
Me gustaría reservar una habitación individual con balcón para ocho noches.
Necesito ver el espejo el viernes.
La vecina lo llevó anoche.
Queremos reservar una habitación individual para cinco noches.
¿Puede usar la mochila negra, por favor?
La vecina lo usó la semana pasada.
¿Quién trajo la camisa de Ana?
¿Quién llevó el coche gris de Carlos?
Luis no vio mi toalla.
La vecina no trajo el vestido pequeño.
El niño no trajo mi toalla gris.
Queremos encontrar este mapa viejo el viernes.
Buenos días, ¿dónde está la plaza vieja?
Perdone, ¿dónde está la estación grande?
La silla de Sofía está en el museo pequeño.
Anoche Sofía compró el libro.
Buenas tardes, ¿dónde está el museo viejo?
Queremos perder mi toalla el martes.
¿Quién compró la silla verde de Lucía?
¿Quién llevó el sombrero azul de Luis?
Si Jorge va a Lisboa, necesito llevar nuestra taza de té.
¿Puede perder un saco de dormir blanco, por favor?
¿Dónde vio la profesora la botella azul?
La vecina no vio la botella verde.
¿Quién vendió el espejo gris de Sofía?
Quiero traer mi toalla azul el martes.
¿Tienen una habitación doble con vistas al mar para el miércoles?
El estudiante no llevó una botella.
El tren a Lisboa sale el viernes a las ocho.
¿Hay un hotel moderno cerca del mercado viejo?
La niña compró nuestra chaqueta cara en el hotel.
El tren a Nueva York sale el sábado a las cinco.
Me gustaría reservar una habitación individual con vistas al mar para diez noches.
A Jorge le gusta un cuaderno barato.
A Luis le gusta mi vestido pequeño.
Si Lucía va a Londres, queremos llevar mi teléfono barato.
¿Puede vender una camisa blanca, por favor?
¿Hay un mercado cerca de la estación?
La semana pasada el cocinero trajo el cuaderno nuevo.
La chaqueta roja de Pablo está en la plaza grande.
Buenos días, ¿dónde está el hotel viejo?
La semana pasada la niña vendió esta botella bonita.
La mesa de Jorge está en el aeropuerto.
Si Pedro va a Sevilla, me gustaría perder una cámara.
Hola, ¿cuánto cuesta nuestro sombrero gris?
El tren a Roma sale el jueves a las dos.
Hola, ¿cuánto cuesta una chaqueta?
Quiero perder nuestra silla verde el viernes.
El saco de dormir negro de Luis está en la estación.
¿Quién trajo la cámara de Jorge?
¿Dónde usó Sofía esta mesa blanca?
¿Tienen una habitación doble con vistas al mar para el jueves?
Quiero reservar una habitación tranquila con ducha para diez noches.
El tren a Roma sale el viernes a las dos.
¿Puede llevar una maleta, por favor?
Si Sofía va a Londres, quiero ver el sombrero.
La cámara azul de Luis está en el aeropuerto nuevo.
La doctora lo encontró anoche.
¿Quién encontró el saco de dormir de Pablo?
Si Lucía va a Madrid, me gustaría vender el abrigo moderno.
Perdone, ¿cuánto cuesta mi llave azul?
Si Carlos va a Londres, me gustaría ver la lámpara vieja.
Quiero reservar una habitación individual con vistas al mar para cinco noches.
¿Puede traer nuestra cámara, por favor?
¿Tienen una habitación barata con balcón para el domingo?
Pedro no compró mi chaqueta.
La profesora compró el saco de dormir en el restaurante.
Esta mañana el cocinero usó este teléfono.
Queremos traer la mochila el martes.
Ayer Sofía perdió el sombrero grande.
A Marta le gusta un vestido viejo.
Buenos días, ¿cuánto cuesta una bicicleta negra?
Carlos trajo el regalo en la estación nueva.
La vecina no vendió un coche.
El regalo azul cuesta 85 euros.
La cámara roja de Lucía está en la cocina.
Me gustaría reservar una habitación tranquila para ocho noches.
¿Hay una playa barata cerca de la plaza?
¿Hay una estación barata cerca de la estación?
La taza de té blanca de Carlos está en la playa vieja.
¿Dónde vio Pablo esta lámpara?
El conductor encontró una maleta en el jardín pequeño.
Queremos perder la mesa roja el miércoles.
¿Quién usó la taza de té negra de Elena?
¿Tienen una habitación grande con balcón para el domingo?
¿Dónde compró Elena el billete de tren barato?
Lucía compró el libro en el hotel viejo.
El conductor no usó el mapa moderno.
Buenos días, ¿dónde está el restaurante pequeño?
El saco de dormir azul cuesta 35 euros.
¿Dónde usó Ana una chaqueta grande?
El estudiante no usó mi teléfono caro.
La doctora compró la toalla bonita en el parque nuevo.
Marta no trajo esta mesa azul.
¿Puede usar mi saco de dormir, por favor?
El cocinero encontró la cámara en el restaurante.
¿Dónde encontró Elena un vestido moderno?
Me gustaría reservar una habitación barata para tres noches.
Perdone, ¿cuánto cuesta este espejo verde?
El tren a Lisboa sale el martes a las seis.
Pedro vendió este espejo en la parada de autobús grande.
El estudiante no encontró mi taza de té.
Queremos encontrar la lámpara el martes.
Hola, ¿cuánto cuesta nuestro mapa?
A Luis le gusta nuestro abrigo.
Me gustaría llevar mi mapa caro el miércoles.
Un sombrero rojo cuesta 45 euros.
La vecina llevó nuestro espejo en el aeropuerto viejo.
Nuestra taza de té grande cuesta 15 euros.
La profesora vendió mi regalo en la tienda.
La lámpara gris de Elena está en el restaurante viejo.
Necesito comprar la chaqueta el viernes.
¿Quién compró la chaqueta azul de Carlos?
El coche de Pedro está en la estación vieja.
A Elena le gusta un teléfono.
Si Elena va a Nueva York, me gustaría ver una botella bonita.
¿Quién compró el vestido de Elena?
¿Puede llevar este espejo bonito, por favor?
Elena no usó el regalo.
El cuaderno de Lucía está en el mercado.
A Lucía le gusta la toalla cara.
Perdone, ¿cuánto cuesta mi llave?
La vecina no vendió el libro nuevo.
¿Dónde compró el camarero un coche?
Carlos no usó mi saco de dormir.
Si Marta va a Sevilla, necesito llevar mi teléfono grande.
Si Carlos va a Madrid, me gustaría usar la taza de té.
Ana llevó mi mapa en el parque pequeño.
A Lucía le gusta un libro blanco.
Carlos lo usó la semana pasada.
Si Jorge va a Madrid, queremos perder una bicicleta barata.
El niño no perdió esta cámara.
El tren a Madrid sale el miércoles a las cinco.
Sofía usó una chaqueta en el parque.
Mi coche viejo cuesta 25 euros.
El estudiante no vio mi cámara.
Si Carlos va a Sevilla, queremos vender el billete de tren gris.
¿Hay un parque cerca de la playa nueva?
Necesito comprar este mapa el viernes.
Mi cámara cuesta 75 euros.
Una bicicleta gris cuesta 80 euros.
Si Luis va a Sevilla, quiero llevar la camisa blanca.
Mi cuaderno negro cuesta 95 euros.
A Sofía le gusta la botella blanca.
¿Quién vio la camisa de Ana?
Quiero reservar una habitación individual con vistas al mar para dos noches.
¿Hay un hotel cerca de la parada de autobús?
¿Dónde llevó la vecina una tarjeta de crédito cara?
A Pedro le gusta mi taza de té negra.
Jorge no usó una maleta vieja.
Si Jorge va a Londres, necesito comprar el sombrero caro.
La silla de Lucía está en la playa nueva.
¿Dónde vendió el camarero la toalla?
Buenas tardes, ¿cuánto cuesta esta tarjeta de crédito pequeña?
¿Quién encontró la taza de té de Marta?
¿Quién encontró el teléfono de Carlos?
¿Puede comprar una toalla azul, por favor?
Necesito reservar una habitación barata para siete noches.
A Pedro le gusta este sombrero rojo.
¿Quién trajo el vestido de Carlos?
El cocinero llevó un teléfono en la cocina vieja.
¿Hay una plaza bonita cerca de la plaza vieja?
Una mesa bonita cuesta 75 euros.
¿Tienen una habitación grande con vistas al mar para el jueves?
Perdone, ¿dónde está la biblioteca?
Queremos reservar una habitación grande con ducha para seis noches.
Necesito comprar la toalla negra el miércoles.
Si Pablo va a Roma, queremos usar esta llave moderna.
¿Tienen una habitación doble con vistas al mar para el sábado?
Quiero comprar el saco de dormir el sábado.
Jorge usó nuestra mochila nueva en el parque.
¿Hay un museo cerca del parque?
¿Puede traer la lámpara, por favor?
Perdone, ¿dónde está la parada de autobús?
¿Puede encontrar el teléfono, por favor?
¿Hay una plaza cara cerca de la playa pequeña?
Si Marta va a Roma, quiero usar mi vestido verde.
A Carlos le gusta el saco de dormir nuevo.
El saco de dormir blanco de Ana está en la biblioteca pequeña.
Pedro no llevó nuestra llave.
Perdone, ¿cuánto cuesta la toalla?
Hola, ¿cuánto cuesta la toalla?
Queremos reservar una habitación grande con balcón para cuatro noches.
El mapa de Pablo está en la plaza vieja.
Si Carlos va a Lisboa, necesito llevar nuestra maleta.
¿Dónde encontró la doctora la mesa?
Jorge no perdió nuestra cámara bonita.
Queremos vender la lámpara el jueves.
Jorge trajo mi teléfono viejo en el jardín.
¿Hay una cocina cerca de la playa grande?
A Luis le gusta la botella pequeña.
¿Quién encontró el libro de Pablo?
¿Puede usar nuestro billete de tren moderno, por favor?
¿Puede traer este espejo viejo, por favor?
Esta camisa cuesta 65 euros.
A Carlos le gusta el libro gris.
La doctora lo usó anoche.
¿Tienen una habitación individual con ducha para el miércoles?
El coche verde de Marta está en el mercado.
¿Puede ver mi botella grande, por favor?
¿Puede llevar mi billete de tren grande, por favor?
El coche de Marta está en la plaza grande.
¿Tienen una habitación doble con balcón para el sábado?
Buenas tardes, ¿cuánto cuesta esta tarjeta de crédito barata?
El tren a Roma sale el miércoles a las cinco.
Mi llave bonita cuesta 65 euros.
El libro blanco de Marta está en el jardín nuevo.
A Lucía le gusta nuestro vestido pequeño.
¿Quién usó el vestido negro de Lucía?
Pablo no vio una camisa.
Si Pablo va a Sevilla, queremos traer mi tarjeta de crédito.
Me gustaría reservar una habitación grande con balcón para seis noches.
El tren a Sevilla sale el viernes a las siete.
Pedro no vendió nuestro saco de dormir.
¿Hay un hotel barato cerca de la estación?
Buenas tardes, ¿cuánto cuesta una camisa bonita?
¿Puede encontrar mi llave, por favor?
¿Quién compró la lámpara gris de Sofía?
¿Quién trajo la bicicleta verde de Ana?
Marta lo usó anoche.
¿Puede perder el espejo grande, por favor?
Buenos días, ¿cuánto cuesta nuestra chaqueta?
Ayer el camarero llevó nuestra mesa.
¿Puede usar una llave, por favor?
Necesito vender la silla verde el viernes.
Perdone, ¿cuánto cuesta nuestra tarjeta de crédito bonita?
Buenas tardes, ¿dónde está el mercado viejo?
Buenos días, ¿dónde está el aeropuerto grande?
Mi toalla negra cuesta 95 euros.
¿Dónde usó Pedro mi chaqueta?
El niño no vio esta chaqueta.
¿Tienen una habitación doble con ducha para el lunes?
¿Quién vendió el teléfono de Pedro?
¿Tienen una habitación grande con vistas al mar para el miércoles?
Sofía no trajo mi mochila blanca.
El conductor trajo la silla barata en la biblioteca pequeña.
El abrigo verde cuesta 85 euros.
A Ana le gusta este billete de tren.
La doctora no usó un mapa negro.
Buenas tardes, ¿dónde está la biblioteca vieja?
El estudiante lo encontró ayer.
Elena lo encontró esta mañana.
Buenos días, ¿cuánto cuesta el coche?
¿Puede llevar la bicicleta pequeña, por favor?
¿Dónde trajo Pablo esta mochila?
¿Puede ver mi saco de dormir pequeño, por favor?
Ayer la vecina vendió nuestra llave.
Si Ana va a Lisboa, queremos traer mi maleta.
Este libro cuesta 95 euros.
Si Elena va a Roma, quiero usar la lámpara.
Luis no usó nuestra bicicleta.
¿Quién llevó el saco de dormir rojo de Jorge?
Perdone, ¿dónde está la biblioteca vieja?
La semana pasada el camarero encontró este cuaderno azul.
La semana pasada el camarero trajo nuestro coche.
El niño perdió nuestra toalla en la playa.
El sombrero rojo de Carlos está en la estación grande.
Perdone, ¿dónde está la playa grande?
¿Quién encontró el teléfono blanco de Ana?
Me gustaría traer el libro pequeño el miércoles.
Necesito reservar una habitación grande con ducha para diez noches.
¿Quién vio la llave blanca de Sofía?
El niño lo vio la semana pasada.
Queremos reservar una habitación grande para diez noches.
A Pedro le gusta un mapa nuevo.
La semana pasada el estudiante perdió nuestra chaqueta grande.
Queremos comprar nuestro billete de tren viejo el viernes.
¿Puede comprar nuestro regalo moderno, por favor?
Hola, ¿dónde está el parque?
¿Puede llevar mi saco de dormir verde, por favor?
Buenas tardes, ¿dónde está el restaurante?
Jorge llevó el coche en el aeropuerto pequeño.
¿Tienen una habitación barata con ducha para el lunes?
Jorge compró este teléfono moderno en el hotel.
Pablo compró nuestro coche moderno en la playa vieja.
Jorge no trajo este abrigo rojo.
A Marta le gusta el libro.
A Luis le gusta esta cámara verde.
¿Quién trajo el regalo blanco de Lucía?
El conductor perdió la lámpara blanca en la estación.
La semana pasada la vecina encontró nuestro cuaderno negro.
¿Hay un jardín cerca de la estación pequeña?
Me gustaría comprar mi espejo pequeño el sábado.
¿Hay un jardín cerca de la farmacia grande?
Si Lucía va a Madrid, necesito usar un mapa pequeño.
La taza de té de Luis está en el jardín.
¿Puede llevar este vestido bonito, por favor?
Quiero encontrar esta cámara moderna el lunes.
¿Hay una estación moderna cerca de la playa grande?
Me gustaría reservar una habitación doble para siete noches.
El teléfono verde de Lucía está en el restaurante viejo.
Buenos días, ¿cuánto cuesta el sombrero?
¿Tienen una habitación doble con balcón para el martes?
Quiero usar nuestro vestido el martes.
Sofía lo usó la semana pasada.
Pablo compró la botella negra en el parque.
El vestido de Pablo está en el mercado nuevo.
¿Puede vender esta taza de té, por favor?
El tren a Nueva York sale el lunes a las diez.
¿Hay una plaza pequeña cerca del restaurante grande?
Esta mañana el niño llevó un regalo grande.
¿Hay un restaurante cerca de la tienda?
La lámpara de Marta está en el mercado nuevo.
Mi tarjeta de crédito cuesta 70 euros.
Buenos días, ¿dónde está la estación?
El camarero no llevó nuestro sombrero nuevo.
¿Tienen una habitación individual con ducha para el martes?
Quiero ver el espejo rojo el martes.
Si Sofía va a Londres, quiero usar una mochila azul.
A Marta le gusta nuestro libro negro.
¿Quién compró la tarjeta de crédito gris de Elena?
El tren a Roma sale el domingo a las tres.
Esta mañana Ana perdió esta camisa.
El tren a Roma sale el sábado a las diez.
El espejo cuesta 20 euros.
¿Hay una parada de autobús cerca del restaurante?
El saco de dormir blanco cuesta 80 euros.
Buenos días, ¿cuánto cuesta el coche nuevo?
¿Quién encontró la botella negra de Elena?
A Jorge le gusta el mapa.
La niña no llevó la lámpara bonita.
Buenos días, ¿cuánto cuesta un saco de dormir?
Esta mañana el conductor compró el cuaderno.
A Luis le gusta esta botella.
Necesito reservar una habitación tranquila con vistas al mar para siete noches.
El cuaderno verde de Elena está en la plaza vieja.
El abrigo blanco de Pablo está en el restaurante nuevo.
¿Quién llevó la bicicleta de Ana?
A Pedro le gusta la bicicleta.
La llave vieja cuesta 25 euros.
¿Dónde vio Jorge nuestra chaqueta?
Nuestra toalla nueva cuesta 95 euros.
Buenas tardes, ¿dónde está la estación?
Ayer la doctora vendió esta llave blanca.
Si Marta va a Sevilla, queremos encontrar un vestido grande.
Jorge trajo la cámara en el aeropuerto.
Esta mañana el camarero vendió el cuaderno verde.
La profesora compró esta taza de té pequeña en el restaurante nuevo.
Esta mañana Elena llevó esta maleta.
¿Dónde perdió Pablo nuestro espejo barato?
¿Quién usó la toalla azul de Sofía?
El camarero no vio nuestro espejo rojo.
A Sofía le gusta este vestido bonito.
La taza de té de Lucía está en el museo viejo.
¿Hay una tienda cerca del restaurante viejo?
¿Hay un jardín cerca de la cocina?
Si Elena va a Sevilla, me gustaría encontrar la cámara.
Quiero comprar esta toalla el lunes.
¿Puede traer mi sombrero, por favor?
¿Dónde vio Elena nuestra bicicleta blanca?
Quiero una habitación tranquila, por favor.
La taza de té negra de Lucía está en el mercado pequeño.
¿Dónde usó el cocinero este vestido viejo?
Necesito reservar una habitación individual con ducha para ocho noches.
Hola, ¿cuánto cuesta mi mesa?
La doctora no llevó el teléfono viejo.
La niña no encontró un mapa.
¿Tienen una habitación individual para el martes?
Ayer la niña llevó el abrigo grande.
Marta lo usó esta mañana.
¿Puede comprar esta mochila vieja, por favor?
Si Marta va a Lisboa, necesito vender una bicicleta blanca.
Perdone, ¿dónde está la tienda pequeña?
Si Carlos va a Londres, necesito llevar la lámpara.
Una camisa cuesta 80 euros.
Perdone, ¿cuánto cuesta una botella cara?
¿Hay una biblioteca grande cerca del aeropuerto pequeño?
Este coche cuesta 20 euros.
El conductor vio el sombrero barato en el parque.
Buenos días, ¿dónde está el parque grande?
Necesito reservar una habitación doble para cinco noches.
¿Dónde usó la profesora el cuaderno rojo?
El camarero vio esta silla blanca en la cocina grande.
¿Hay una farmacia cara cerca del aeropuerto?
El mapa azul de Ana está en el hotel.
Me gustaría usar el saco de dormir viejo el lunes.
¿Hay una cocina cerca de la playa?
La maleta roja de Ana está en el aeropuerto.
Ana no perdió mi botella pequeña.
¿Hay una parada de autobús cerca de la farmacia?
Elena lo vio anoche.
Perdone, ¿cuánto cuesta nuestro abrigo?
El cocinero compró la llave en el aeropuerto.
El estudiante vio nuestro cuaderno blanco en el restaurante grande.
El tren a Sevilla sale el viernes a las cinco.
¿Quién perdió la maleta gris de Lucía?
¿Dónde trajo Sofía la cámara gris?
El cocinero lo vendió la semana pasada.
Esta mañana Sofía perdió el sombrero azul.
Jorge lo trajo la semana pasada.
Perdone, ¿cuánto cuesta el abrigo?
A Sofía le gusta una maleta moderna.
El tren a Sevilla sale el miércoles a las cuatro.
¿Hay una farmacia pequeña cerca del aeropuerto?
La doctora llevó un billete de tren en el jardín pequeño.
A Pedro le gusta mi llave.
Hola, ¿cuánto cuesta el coche?
La niña no compró la chaqueta.
El saco de dormir azul cuesta 45 euros.
¿Dónde trajo Ana nuestra chaqueta grande?
¿Puede llevar esta botella moderna, por favor?
Hola, ¿dónde está el aeropuerto?
¿Tienen una habitación barata con vistas al mar para el miércoles?
La lámpara cuesta 15 euros.
Esta mañana la niña perdió un saco de dormir.
Queremos reservar una habitación individual con vistas al mar para tres noches.
¿Dónde compró Sofía mi saco de dormir?
Queremos reservar una habitación barata con vistas al mar para dos noches.
Quiero traer una toalla el domingo.
A Pablo le gusta el cuaderno nuevo.
Carlos vio un teléfono gris en la farmacia.
Anoche Jorge trajo la tarjeta de crédito pequeña.
La niña no perdió nuestra llave.
¿Dónde vio Lucía una silla grande?
Pablo no usó la lámpara negra.
Si Elena va a Sevilla, quiero vender la camisa barata.
Necesito comprar nuestra botella moderna el lunes.
Esta mochila barata cuesta 45 euros.
Sofía no compró la camisa.
Un mapa cuesta 80 euros.
El tren a Madrid sale el domingo a las seis.
¿Puede llevar mi maleta, por favor?
El tren a Nueva York sale el sábado a las seis.
Quiero reservar una habitación barata con vistas al mar para seis noches.
¿Quién perdió el libro rojo de Luis?
¿Hay una biblioteca cara cerca del aeropuerto?
Buenos días, ¿cuánto cuesta nuestra mesa gris?
Quiero una habitación tranquila con balcón, por favor.
Perdone, ¿dónde está la estación?
A Sofía le gusta el saco de dormir azul.
El billete de tren de Sofía está en la farmacia nueva.
El espejo de Luis está en la cocina.
Jorge usó la mesa barata en la cocina.
¿Puede llevar la botella, por favor?
El camarero lo encontró ayer.
¿Puede ver mi vestido, por favor?
¿Tienen una habitación tranquila con ducha para el sábado?
¿Hay una parada de autobús cerca de la tienda?
La doctora llevó mi mapa en la plaza.
Buenos días, ¿cuánto cuesta nuestro sombrero azul?
A Jorge le gusta la toalla azul.
¿Hay una biblioteca pequeña cerca de la biblioteca?
Quiero reservar una habitación tranquila con ducha para cuatro noches.
La doctora lo compró ayer.
El tren a Sevilla sale el sábado a las ocho.
Jorge no perdió este abrigo nuevo.
Si Ana va a Roma, me gustaría comprar mi mochila.
Me gustaría vender nuestra lámpara el lunes.
Esta mañana Jorge compró la mochila vieja.
Una toalla cuesta 70 euros.
¿Hay un restaurante grande cerca del restaurante viejo?
¿Tienen una habitación doble para el lunes?
Si Lucía va a Sevilla, queremos llevar la lámpara barata.
¿Hay una tienda grande cerca del hotel grande?
Buenos días, ¿dónde está el mercado?
El niño no vio un cuaderno.
Perdone, ¿dónde está el parque?
El camarero no perdió nuestra cámara.
El cocinero trajo nuestro regalo en la estación.
Anoche la doctora vendió este teléfono.
Quiero reservar una habitación grande con balcón para diez noches.
Si Sofía va a Madrid, me gustaría encontrar la cámara.
El libro de Luis está en la plaza pequeña.
Perdone, ¿dónde está la estación nueva?
¿Hay una tienda cerca de la estación nueva?
Quiero usar este vestido el viernes.
A Lucía le gusta nuestra bicicleta moderna.
¿Quién perdió la bicicleta de Sofía?
Pedro vio una mochila vieja en el mercado.
La silla cuesta 90 euros.
Buenos días, ¿dónde está la cocina nueva?
A Elena le gusta una lámpara.
La profesora lo usó anoche.
¿Puede traer el saco de dormir barato, por favor?
¿Tienen una habitación barata con ducha para el miércoles?
Un coche cuesta 45 euros.
El niño compró mi vestido azul en el hotel nuevo.
El tren a Roma sale el miércoles a las cuatro.
Si Lucía va a Roma, me gustaría vender mi llave roja.
Me gustaría reservar una habitación grande para diez noches.
El vestido de Pablo está en el hotel viejo.
Me gustaría traer el saco de dormir blanco el viernes.
La niña no encontró el saco de dormir.
¿Puede vender la mesa pequeña, por favor?
¿Quién llevó la botella gris de Sofía?
El tren a Sevilla sale el domingo a las siete.
Anoche Pablo vio un cuaderno barato.
El tren a Madrid sale el martes a las siete.
¿Puede traer el teléfono rojo, por favor?
El cocinero llevó la taza de té en la biblioteca.
El niño compró un cuaderno caro en el mercado grande.
Si Sofía va a Londres, quiero ver la cámara cara.
El tren a Sevilla sale el martes a las tres.
¿Puede comprar la taza de té, por favor?
¿Tienen una habitación doble para el jueves?
Perdone, ¿dónde está el jardín nuevo?
El tren a Nueva York sale el sábado a las diez.
Me gustaría usar un libro el domingo.
Quiero reservar una habitación barata con vistas al mar para cuatro noches.
Ayer la vecina llevó un saco de dormir verde.
¿Quién vendió el regalo rojo de Elena?
Elena lo llevó esta mañana.
La botella de Luis está en la farmacia grande.
¿Hay un jardín cerca de la parada de autobús grande?
¿Tienen una habitación tranquila con ducha para el viernes?
Carlos trajo esta cámara grande en el hotel.
Luis no vendió esta llave.
Necesito reservar una habitación tranquila con ducha para diez noches.
Buenas tardes, ¿cuánto cuesta un regalo blanco?
Pedro lo trajo anoche.
A Sofía le gusta la toalla blanca.
¿Quién vio la botella negra de Jorge?
La doctora lo trajo esta mañana.
El estudiante no perdió el abrigo viejo.
Necesito perder mi abrigo azul el domingo.
Me gustaría perder el teléfono el viernes.
¿Puede usar la cámara verde, por favor?
Buenos días, ¿dónde está la plaza?
Hola, ¿cuánto cuesta esta mesa verde?
Hola, ¿dónde está el museo?
La vecina vio un saco de dormir nuevo en la farmacia grande.
Ayer el niño llevó una llave.
Nuestra botella cara cuesta 70 euros.
¿Quién llevó el libro de Ana?
El estudiante no encontró una camisa gris.
El estudiante lo encontró esta mañana.
¿Quién usó el coche de Sofía?
Queremos llevar nuestro cuaderno rojo el domingo.
Anoche Ana usó este teléfono caro.
A Luis le gusta la mesa.
El tren a Madrid sale el martes a las cuatro.
Ayer Luis llevó nuestro teléfono.
La niña llevó el teléfono azul en el restaurante.
¿Dónde perdió el camarero el coche pequeño?
¿Tienen una habitación barata con vistas al mar para el lunes?
La camisa de Pablo está en la plaza vieja.
La semana pasada la profesora encontró la maleta bonita.
Perdone, ¿cuánto cuesta mi libro?
Buenos días, ¿dónde está la estación vieja?
El camarero lo compró la semana pasada.
¿Puede llevar nuestro mapa, por favor?
¿Quién vio el billete de tren de Pedro?
Si Jorge va a Sevilla, quiero ver la toalla roja.
Buenas tardes, ¿dónde está el mercado pequeño?
¿Quién llevó el billete de tren de Lucía?
La vecina no llevó mi espejo moderno.
Me gustaría ver esta silla bonita el viernes.
¿Dónde vendió el niño un sombrero?
¿Tienen una habitación grande con ducha para el sábado?
El estudiante vendió mi camisa moderna en el museo.
Necesito perder el regalo el jueves.
Si Elena va a Nueva York, me gustaría ver la mochila.
El mapa verde de Elena está en la cocina grande.
¿Hay una farmacia bonita cerca de la estación grande?
Necesito llevar este libro el jueves.
El cocinero no llevó la mochila nueva.
¿Puede vender la mochila blanca, por favor?
Ayer Sofía compró el sombrero barato.
¿Quién vendió el regalo de Pedro?
¿Tienen una habitación tranquila con ducha para el miércoles?
El saco de dormir pequeño cuesta 50 euros.
La semana pasada el estudiante compró un teléfono.
Mi camisa verde cuesta 45 euros.
Buenos días, ¿cuánto cuesta este mapa barato?
Hola, ¿dónde está la biblioteca grande?
¿Dónde encontró la profesora la toalla nueva?
A Elena le gusta nuestro mapa viejo.
Nuestro vestido cuesta 90 euros.
¿Quién trajo la chaqueta de Jorge?
La profesora lo compró la semana pasada.
¿Quién usó la cámara de Marta?
Si Sofía va a Sevilla, me gustaría llevar un abrigo.
Necesito reservar una habitación individual con vistas al mar para cuatro noches.
El estudiante no perdió la cámara nueva.
Sofía compró la bicicleta grande en el museo.
El billete de tren de Pedro está en el jardín grande.
¿Hay un aeropuerto caro cerca de la estación pequeña?
¿Dónde compró el cocinero mi regalo bonito?
¿Hay una estación cerca del mercado grande?
¿Puede usar la cámara barata, por favor?
¿Tienen una habitación grande para el jueves?
La silla cuesta 20 euros.
Sofía lo vendió ayer.
Un coche cuesta 40 euros.
Buenos días, ¿dónde está el museo?
El cuaderno negro de Elena está en la cocina vieja.
El conductor lo usó esta mañana.
Quiero vender una mochila el sábado.
¿Dónde llevó Lucía mi llave grande?
A Sofía le gusta la lámpara.
El coche de Pedro está en la cocina grande.
¿Puede comprar esta lámpara gris, por favor?
Esta mañana la doctora perdió nuestra mesa negra.
Perdone, ¿cuánto cuesta nuestra llave pequeña?
¿Quién vendió la cámara roja de Ana?
¿Puede usar nuestro regalo blanco, por favor?
El tren a Nueva York sale el domingo a las ocho.
Perdone, ¿dónde está el restaurante nuevo?
Buenos días, ¿cuánto cuesta mi abrigo?
¿Hay una tienda cerca de la tienda?
Pedro no vio mi mapa negro.
El tren a Nueva York sale el viernes a las diez.
Anoche Elena compró mi bicicleta gris.
Quiero reservar una habitación barata para ocho noches.
¿Puede usar mi abrigo negro, por favor?
¿Dónde encontró la doctora un espejo?
Anoche el niño trajo mi teléfono.
El cocinero compró esta lámpara en el aeropuerto grande.
Una camisa cuesta 65 euros.
Si Jorge va a Nueva York, me gustaría ver la camisa cara.
La tarjeta de crédito azul de Sofía está en el parque pequeño.
¿Dónde llevó la vecina una bicicleta?
Quiero ver mi mesa el viernes.
Me gustaría ver la mochila bonita el martes.
¿Quién trajo la mesa gris de Carlos?
Esta mañana la doctora llevó esta chaqueta blanca.
Anoche Pablo vendió mi llave.
El cocinero no encontró nuestro abrigo blanco.
El cocinero no usó nuestra chaqueta.
¿Quién compró el teléfono negro de Marta?
A Pablo le gusta el coche moderno.
Marta lo encontró esta mañana.
La niña lo vendió anoche.
¿Tienen una habitación individual con ducha para el viernes?
El tren a Londres sale el sábado a las diez.
Ana usó mi llave en la plaza grande.
Queremos reservar una habitación barata con ducha para ocho noches.
La niña no trajo la lámpara bonita.
El tren a Londres sale el jueves a las seis.
¿Puede ver la tarjeta de crédito moderna, por favor?
Hola, ¿dónde está la tienda nueva?
¿Dónde encontró Ana el saco de dormir moderno?
¿Hay una estación cerca de la tienda?
Si Jorge va a Sevilla, necesito traer nuestro espejo.
La mesa roja de Carlos está en la playa nueva.
¿Hay una plaza cerca del parque viejo?
Quiero reservar una habitación individual con ducha para cinco noches.
¿Dónde compró la niña una mochila?
Me gustaría reservar una habitación doble con ducha para seis noches.
A Carlos le gusta la tarjeta de crédito.
Me gustaría encontrar una taza de té el viernes.
El estudiante no usó este sombrero azul.
El cuaderno negro de Lucía está en el museo.
Esta mañana Elena encontró un cuaderno.
Buenos días, ¿dónde está el jardín pequeño?
¿Tienen una habitación grande para el sábado?
¿Puede comprar el mapa azul, por favor?
La maleta negra de Jorge está en el aeropuerto.
La profesora llevó esta tarjeta de crédito en la biblioteca pequeña.
A Marta le gusta el espejo.
La vecina no vio la silla.
¿Quién trajo el saco de dormir de Pablo?
Me gustaría reservar una habitación grande para seis noches.
Hola, ¿dónde está la estación?
A Elena le gusta el teléfono.
Esta mañana el cocinero trajo este billete de tren verde.
Necesito reservar una habitación tranquila para cuatro noches.
¿Dónde vendió la profesora la camisa pequeña?
La profesora lo perdió ayer.
La camisa de Elena está en el parque grande.
Mi teléfono barato cuesta 70 euros.
Ayer la vecina usó la silla.
¿Hay una tienda cerca de la cocina?
La niña no vendió mi taza de té.
Pedro lo usó anoche.
Jorge no usó la chaqueta.
¿Tienen una habitación tranquila para el domingo?
¿Hay una cocina barata cerca de la estación vieja?
Hola, ¿dónde está el mercado?
¿Puede traer una tarjeta de crédito gris, por favor?
¿Dónde usó el conductor el cuaderno caro?
Si Pablo va a Roma, necesito comprar el regalo blanco.
Esta mañana el niño perdió la maleta.
¿Quién usó el regalo blanco de Pablo?
Luis no vendió mi regalo caro.
La doctora no compró un coche.
El camarero lo vendió esta mañana.
Si Ana va a Londres, necesito usar mi sombrero.
¿Dónde encontró la niña el mapa grande?
Si Carlos va a Nueva York, queremos perder este sombrero bonito.
A Pablo le gusta una cámara.
¿Hay una biblioteca grande cerca de la biblioteca?
La semana pasada Pedro encontró esta toalla nueva.
La profesora lo usó ayer.
¿Quién compró el regalo verde de Ana?
Si Jorge va a Lisboa, necesito traer mi chaqueta.
¿Dónde compró Jorge un regalo?
Me gustaría reservar una habitación tranquila con ducha para tres noches.
El camarero trajo mi toalla roja en la farmacia grande.
El estudiante lo llevó anoche.
¿Puede usar mi chaqueta grande, por favor?
Hola, ¿cuánto cuesta nuestro billete de tren barato?
Necesito usar una botella verde el viernes.
La mesa roja de Pablo está en el restaurante viejo.
Si Elena va a Roma, necesito traer esta cámara moderna.
El tren a Sevilla sale el lunes a las ocho.
Pablo perdió este regalo blanco en el mercado grande.
El mapa negro de Carlos está en el jardín.
¿Quién compró la maleta gris de Jorge?
El camarero lo compró esta mañana.
¿Puede llevar la lámpara, por favor?
¿Quién vio la maleta de Lucía?
Necesito reservar una habitación grande para diez noches.
Necesito llevar el billete de tren viejo el jueves.
A Ana le gusta mi llave.
Quiero usar la mochila verde el miércoles.
A Elena le gusta el espejo nuevo.
La profesora no vio nuestra camisa barata.
La tarjeta de crédito de Sofía está en el museo pequeño.
Jorge no vio una lámpara.
La mesa de Ana está en el jardín.
El teléfono cuesta 25 euros.
Quiero llevar una chaqueta nueva el viernes.
¿Hay un museo caro cerca de la estación?
¿Hay una farmacia cara cerca de la cocina?
¿Quién usó el mapa verde de Elena?
Perdone, ¿cuánto cuesta nuestro vestido?
La vecina lo compró anoche.
A Sofía le gusta mi cuaderno.
La vecina lo encontró la semana pasada.
Sofía lo llevó la semana pasada.
¿Quién compró el coche blanco de Pedro?
¿Hay una farmacia cerca de la parada de autobús vieja?
El regalo negro de Pablo está en el jardín.
La doctora lo perdió anoche.
Mi maleta negra cuesta 25 euros.
¿Dónde perdió la doctora mi mapa pequeño?
Sofía no perdió una botella.
¿Puede perder una mochila, por favor?
¿Hay una plaza moderna cerca de la cocina?
Buenas tardes, ¿dónde está el restaurante grande?
¿Hay una estación cara cerca del jardín nuevo?
Si Marta va a Madrid, quiero vender la mochila.
La niña lo usó ayer.
¿Puede usar nuestro regalo rojo, por favor?
¿Hay una parada de autobús cara cerca de la parada de autobús grande?
¿Hay un hotel grande cerca de la tienda grande?
A Lucía le gusta el espejo barato.
¿Puede llevar mi tarjeta de crédito gris, por favor?
A Carlos le gusta el vestido.
La silla moderna cuesta 30 euros.
¿Quién vio el abrigo de Sofía?
El saco de dormir de Carlos está en la parada de autobús.
Anoche la profesora usó el saco de dormir gris.
¿Quién vendió la cámara verde de Jorge?
El conductor trajo nuestra botella en el parque nuevo.
¿Dónde perdió el estudiante la botella pequeña?
Luis no perdió nuestra cámara negra.
Buenos días, ¿dónde está la farmacia?
¿Quién llevó el cuaderno de Luis?
¿Hay una plaza cara cerca del hotel pequeño?
Anoche la niña usó la bicicleta grande.
El tren a Londres sale el martes a las seis.
Me gustaría perder nuestro saco de dormir negro el miércoles.
Buenas tardes, ¿cuánto cuesta este sombrero azul?
Si Lucía va a Nueva York, quiero vender el sombrero.
El mapa negro de Elena está en el aeropuerto nuevo.
Si Lucía va a Sevilla, me gustaría vender la mesa.
Nuestra lámpara cuesta 10 euros.
Quiero ver nuestra mesa el sábado.
El tren a Madrid sale el jueves a las diez.
¿Quién llevó el coche verde de Pedro?
Luis perdió nuestro libro en el hotel nuevo.
¿Puede vender una camisa, por favor?
Un billete de tren caro cuesta 30 euros.
Buenas tardes, ¿dónde está la parada de autobús pequeña?
Esta mañana el camarero encontró mi billete de tren.
La niña no vendió el teléfono.
Si Sofía va a Roma, quiero encontrar un regalo.
¿Hay una biblioteca cerca de la parada de autobús?
Necesito reservar una habitación individual con balcón para diez noches.
Buenas tardes, ¿dónde está la tienda?
¿Puede llevar esta mochila, por favor?
¿Puede comprar mi sombrero viejo, por favor?
¿Dónde compró Marta mi saco de dormir?
¿Puede encontrar mi teléfono bonito, por favor?
Este abrigo cuesta 50 euros.
Anoche Pablo encontró nuestra tarjeta de crédito negra.
Si Jorge va a Lisboa, me gustaría vender nuestro billete de tren grande.
¿Quién perdió la silla de Pedro?
Buenos días, ¿dónde está la plaza pequeña?
Me gustaría reservar una habitación grande con ducha para ocho noches.
¿Tienen una habitación individual con balcón para el viernes?
¿Dónde vendió la doctora nuestro cuaderno pequeño?
Necesito encontrar nuestro teléfono el martes.
¿Tienen una habitación barata para el miércoles?
Si Carlos va a Lisboa, quiero traer esta maleta roja.
¿Dónde compró Marta esta bicicleta gris?
La niña no trajo nuestra taza de té gris.
La vecina lo llevó la semana pasada.
¿Hay un aeropuerto moderno cerca de la playa?
El teléfono blanco de Carlos está en la estación grande.
Ana no vio la mochila verde.
¿Puede comprar mi abrigo grande, por favor?
La tarjeta de crédito verde de Marta está en el hotel pequeño.
Pedro no usó este espejo azul.
¿Tienen una habitación individual para el miércoles?
El tren a Sevilla sale el lunes a las cinco.
¿Dónde encontró el conductor mi taza de té pequeña?
El tren a Roma sale el lunes a las siete.
¿Puede encontrar el sombrero, por favor?
La lámpara negra de Carlos está en el hotel.
¿Quién compró el abrigo rojo de Sofía?
¿Quién vio la cámara blanca de Carlos?
¿Hay una parada de autobús cerca de la playa?
Queremos reservar una habitación barata para seis noches.
El cocinero no compró una llave azul.
A Sofía le gusta el abrigo negro.
A Pablo le gusta nuestro abrigo.
Queremos reservar una habitación doble con vistas al mar para tres noches.
Necesito reservar una habitación barata con balcón para seis noches.
Nuestra tarjeta de crédito cuesta 50 euros.
El tren a Roma sale el jueves a las diez.
Necesito encontrar un abrigo caro el viernes.
¿Puede comprar este mapa bonito, por favor?
La doctora compró mi botella nueva en el museo.
¿Puede llevar nuestra toalla, por favor?
Quiero reservar una habitación doble con ducha para seis noches.
Me gustaría reservar una habitación tranquila con balcón para diez noches.
El niño lo vendió ayer.
Buenas tardes, ¿cuánto cuesta un sombrero nuevo?
La doctora no perdió nuestro cuaderno viejo.
Buenos días, ¿cuánto cuesta una tarjeta de crédito nueva?
Esta mañana Pedro vendió nuestro vestido.
El tren a Roma sale el viernes a las cinco.
Buenos días, ¿cuánto cuesta nuestra maleta azul?
Necesito traer mi mesa negra el domingo.
Buenos días, ¿cuánto cuesta el sombrero blanco?
Si Sofía va a Londres, necesito traer un coche barato.
Si Lucía va a Sevilla, necesito traer el vestido.
El espejo azul de Marta está en la plaza.
Esta mañana el conductor compró el saco de dormir.
La toalla blanca de Pablo está en la estación.
A Marta le gusta este regalo moderno.
La tarjeta de crédito azul de Luis está en la estación vieja.
La maleta blanca cuesta 95 euros.
La doctora vendió mi sombrero pequeño en el hotel pequeño.
Queremos reservar una habitación barata para tres noches.
A Pablo le gusta el teléfono.
Si Jorge va a Madrid, necesito vender el abrigo negro.
Perdone, ¿cuánto cuesta mi cámara verde?
Si Lucía va a Londres, quiero traer una chaqueta.
A Sofía le gusta mi chaqueta.
¿Puede encontrar este cuaderno viejo, por favor?
La cámara pequeña cuesta 40 euros.
¿Puede perder la botella, por favor?
El tren a Lisboa sale el viernes a las siete.
El tren a Lisboa sale el martes a las dos.
Quiero vender nuestro vestido el lunes.
¿Tienen una habitación tranquila para el jueves?
Queremos reservar una habitación grande para dos noches.
¿Quién usó el regalo de Luis?
Perdone, ¿cuánto cuesta mi maleta moderna?
¿Dónde encontró la niña nuestra botella?
¿Hay una parada de autobús pequeña cerca del hotel?
Quiero perder un regalo azul el jueves.
¿Tienen una habitación doble con ducha para el domingo?
Buenas tardes, ¿dónde está el hotel grande?
Buenos días, ¿cuánto cuesta esta cámara moderna?
¿Quién perdió la cámara de Lucía?
¿Puede perder una toalla, por favor?
¿Hay un aeropuerto cerca de la cocina?
Necesito reservar una habitación individual para cinco noches.
¿Puede ver el saco de dormir pequeño, por favor?
¿Tienen una habitación barata con ducha para el jueves?
El estudiante lo trajo anoche.
El tren a Roma sale el sábado a las dos.
El niño no perdió el mapa.
Si Carlos va a Madrid, quiero traer este sombrero negro.
Si Elena va a Londres, quiero vender mi camisa azul.
Buenas tardes, ¿dónde está el museo?
Perdone, ¿cuánto cuesta este saco de dormir bonito?
¿Quién trajo el espejo blanco de Pedro?
Elena no encontró el libro azul.
Buenos días, ¿cuánto cuesta mi bicicleta?
A Pedro le gusta un teléfono azul.
El conductor lo encontró ayer.
Anoche la profesora encontró un libro.
¿Quién perdió el abrigo gris de Luis?
Ayer la doctora vio nuestro saco de dormir.
Hola, ¿dónde está el jardín?
Me gustaría reservar una habitación doble con balcón para diez noches.
El libro blanco de Ana está en la estación.
¿Quién usó la cámara negra de Carlos?
¿Puede vender un vestido azul, por favor?
¿Tienen una habitación tranquila con ducha para el lunes?
¿Hay una estación cara cerca de la tienda?
¿Hay una tienda grande cerca de la playa grande?
¿Quién encontró la mesa blanca de Jorge?
A Pablo le gusta mi llave vieja.
El vestido cuesta 80 euros.
¿Quién llevó el sombrero de Ana?
¿Puede encontrar mi abrigo gris, por favor?
Ayer Carlos vendió el cuaderno.
Si Luis va a Madrid, necesito comprar nuestra silla.
Si Pedro va a Londres, necesito vender una llave.
Si Marta va a Roma, queremos ver el saco de dormir caro.
Mi teléfono cuesta 60 euros.
A Pablo le gusta un billete de tren grande.
Queremos perder el saco de dormir gris el lunes.
El tren a Nueva York sale el domingo a las siete.
¿Dónde compró el estudiante la cámara vieja?
La botella de Marta está en la cocina.
¿Quién compró el sombrero de Pedro?
El camarero perdió esta mesa en la playa.
Esta mañana Sofía vendió nuestra tarjeta de crédito.
Me gustaría reservar una habitación grande con balcón para siete noches.
A Carlos le gusta un cuaderno moderno.
Buenos días, ¿dónde está la estación nueva?
¿Quién encontró el sombrero gris de Lucía?
A Lucía le gusta mi botella.
Hola, ¿dónde está el museo grande?
A Sofía le gusta la bicicleta.
Si Jorge va a Lisboa, queremos ver la mochila.
Luis perdió el teléfono grande en el museo grande.
¿Puede vender la taza de té cara, por favor?
El tren a Sevilla sale el sábado a las diez.
¿Quién vio el teléfono de Carlos?
Queremos reservar una habitación grande con vistas al mar para cinco noches.
¿Quién vendió la mesa negra de Jorge?
La vecina vio la botella en el hotel.
¿Dónde vendió la vecina mi chaqueta roja?
Carlos no llevó mi silla gris.
¿Hay un restaurante caro cerca de la plaza vieja?
¿Tienen una habitación doble con balcón para el domingo?
¿Dónde compró Lucía mi maleta grande?
¿Quién trajo el sombrero de Ana?
La semana pasada Carlos usó la mesa pequeña.
¿Hay una farmacia barata cerca del aeropuerto?
Hola, ¿cuánto cuesta mi vestido rojo?
Nuestra llave cuesta 70 euros.
Si Pablo va a Madrid, me gustaría vender este teléfono moderno.
El tren a Nueva York sale el domingo a las cinco.
Me gustaría vender este mapa azul el lunes.
¿Hay un museo cerca del restaurante?
La semana pasada el camarero compró esta lámpara negra.
La vecina compró el teléfono en el hotel pequeño.
Perdone, ¿cuánto cuesta un abrigo viejo?
Anoche el cocinero llevó mi espejo.
Si Elena va a Londres, quiero encontrar una toalla.
Esta mañana el cocinero encontró esta chaqueta.
La maleta cuesta 50 euros.
El tren a Roma sale el domingo a las diez.
La llave gris de Marta está en la parada de autobús.
Necesito encontrar esta maleta barata el lunes.
¿Quién llevó la lámpara blanca de Jorge?
La doctora no vio la maleta.
El conductor usó el billete de tren rojo en el jardín pequeño.
Me gustaría traer este saco de dormir azul el sábado.
Hola, ¿dónde está la tienda vieja?
¿Puede perder un vestido azul, por favor?
Si Pedro va a Roma, me gustaría ver mi coche gris.
Buenos días, ¿cuánto cuesta la cámara bonita?
Si Marta va a Londres, necesito traer una lámpara gris.
Esta mañana Carlos llevó mi regalo.
La vecina trajo una camisa en el mercado grande.
La mesa azul de Elena está en la tienda pequeña.
Esta mañana Ana perdió nuestro cuaderno moderno.
Si Pedro va a Lisboa, queremos encontrar mi espejo.
Buenas tardes, ¿dónde está la playa grande?
El tren a Nueva York sale el jueves a las cinco.
¿Dónde vendió el camarero un vestido blanco?
La niña compró este teléfono pequeño en el restaurante.
Carlos no encontró la mesa bonita.
La llave de Ana está en el hotel viejo.
¿Quién usó el sombrero de Marta?
Necesito vender nuestra chaqueta el miércoles.
¿Dónde encontró Luis la bicicleta?
El niño no llevó una silla.
¿Hay un hotel cerca de la farmacia grande?
El conductor compró el coche en el parque grande.
Hola, ¿cuánto cuesta la botella?
¿Hay un mercado barato cerca del aeropuerto?
El tren a Lisboa sale el lunes a las ocho.
El coche de Elena está en el museo grande.
Un sombrero cuesta 15 euros.
La maleta gris de Ana está en el mercado.
¿Dónde compró el cocinero este libro blanco?
Necesito usar el espejo gris el miércoles.
Esta mañana el camarero encontró mi cámara.
Si Sofía va a Londres, me gustaría ver nuestro coche barato.
¿Hay una farmacia grande cerca de la farmacia nueva?
Queremos reservar una habitación tranquila con ducha para diez noches.
Queremos reservar una habitación barata con balcón para cuatro noches.
¿Quién trajo el libro de Pablo?
Necesito comprar el vestido caro el martes.
¿Dónde vio el estudiante una silla barata?
¿Hay una playa cerca de la cocina vieja?
¿Quién perdió la silla de Sofía?
A Ana le gusta un billete de tren gris.
Buenas tardes, ¿dónde está la biblioteca nueva?
Quiero vender el coche el lunes.
Perdone, ¿dónde está el aeropuerto pequeño?
Esta mochila blanca cuesta 20 euros.
Ayer la vecina vio la llave.
¿Quién usó el vestido verde de Lucía?
¿Quién trajo la maleta de Sofía?
¿Dónde trajo el cocinero mi espejo rojo?
¿Hay una estación cerca de la plaza vieja?
¿Puede encontrar el coche pequeño, por favor?
Nuestro billete de tren cuesta 55 euros.
Me gustaría comprar este libro el lunes.
A Luis le gusta nuestro teléfono verde.
A Jorge le gusta nuestra camisa.
Necesito reservar una habitación barata con balcón para diez noches.
La bicicleta gris de Marta está en el museo pequeño.
El sombrero azul de Elena está en la playa nueva.
El tren a Roma sale el jueves a las ocho.
A Ana le gusta la camisa.
La mochila gris de Carlos está en la biblioteca grande.
¿Dónde llevó Luis nuestro espejo gris?
¿Hay un aeropuerto cerca de la plaza vieja?
Me gustaría ver esta cámara cara el domingo.
El espejo cuesta 50 euros.
Sofía lo vio esta mañana.
Buenos días, ¿dónde está el hotel pequeño?
Ana llevó nuestro regalo pequeño en el mercado pequeño.
Ana encontró mi libro grande en la plaza.
Si Luis va a Madrid, quiero ver el mapa blanco.
Anoche la vecina encontró el saco de dormir rojo.
A Carlos le gusta la llave verde.
¿Quién trajo el cuaderno rojo de Jorge?
Ayer el niño usó nuestra toalla.
Anoche Carlos usó el sombrero.
¿Dónde vio la doctora mi vestido?
Pedro lo llevó la semana pasada.
Una lámpara cuesta 35 euros.
¿Dónde usó la niña la silla bonita?
El conductor encontró este vestido en la parada de autobús vieja.
¿Tienen una habitación individual para el lunes?
Un sombrero cuesta 60 euros.
¿Dónde perdió el estudiante nuestro saco de dormir viejo?
¿Hay un jardín bonito cerca del restaurante nuevo?
El tren a Madrid sale el viernes a las cuatro.
La silla roja de Luis está en el aeropuerto viejo.
¿Dónde compró la vecina la toalla cara?
Jorge lo vio ayer.
Anoche Ana encontró el coche verde.
¿Puede usar un espejo blanco, por favor?
¿Quién encontró la mochila de Ana?
Necesito usar este teléfono el sábado.
¿Hay una farmacia cerca de la cocina vieja?
Hola, ¿dónde está el aeropuerto pequeño?
La semana pasada la niña llevó la silla azul.
Nuestra llave nueva cuesta 25 euros.
¿Puede llevar la silla vieja, por favor?
Perdone, ¿cuánto cuesta este mapa caro?
¿Dónde usó la vecina la maleta?
El libro azul de Luis está en el parque viejo.
¿Hay una biblioteca cerca del museo grande?
Marta no trajo esta silla moderna.
Me gustaría reservar una habitación doble para dos noches.
El estudiante no vendió la chaqueta.
Me gustaría llevar el libro el jueves.
La semana pasada el cocinero llevó nuestra mochila.
La semana pasada la vecina usó el billete de tren.
La doctora no perdió este sombrero rojo.
El tren a Nueva York sale el domingo a las cuatro.
Nuestro libro cuesta 50 euros.
La maleta verde de Ana está en la parada de autobús pequeña.
El camarero no llevó una mochila.
Buenos días, ¿cuánto cuesta esta mesa?
¿Tienen una habitación doble para el viernes?
¿Quién encontró la taza de té de Carlos?
¿Dónde usó la profesora nuestro teléfono azul?
Queremos reservar una habitación barata con vistas al mar para cuatro noches.
El estudiante no vendió mi tarjeta de crédito.
El niño vendió una taza de té en la parada de autobús.
Pablo no perdió el coche.
Me gustaría reservar una habitación doble con vistas al mar para cuatro noches.
Si Luis va a Sevilla, necesito vender un regalo.
El conductor lo llevó la semana pasada.
¿Hay un jardín barato cerca de la parada de autobús pequeña?
Necesito usar el espejo el lunes.
El tren a Londres sale el sábado a las seis.
Quiero ver esta llave azul el martes.
Perdone, ¿dónde está la playa?
¿Dónde perdió el estudiante mi libro barato?
¿Tienen una habitación barata para el lunes?
Mi maleta cuesta 60 euros.
El conductor perdió un cuaderno barato en el jardín nuevo.
El tren a Lisboa sale el sábado a las seis.
El estudiante perdió una taza de té vieja en el parque nuevo.
A Carlos le gusta una mesa.
Ayer la profesora trajo la llave pequeña.
¿Hay un museo pequeño cerca de la farmacia?
¿Dónde vendió el niño la cámara?
Me gustaría reservar una habitación individual con vistas al mar para cuatro noches.
Carlos no vendió una camisa gris.
¿Tienen una habitación tranquila con vistas al mar para el lunes?
El cuaderno de Carlos está en el jardín.
¿Dónde llevó el estudiante mi silla vieja?
¿Puede llevar nuestra toalla bonita, por favor?
A Lucía le gusta una bicicleta.
La profesora no llevó el regalo gris.
Si Luis va a Lisboa, quiero traer un mapa.
¿Quién perdió la taza de té gris de Lucía?
Hola, ¿dónde está el museo nuevo?
Hola, ¿cuánto cuesta esta tarjeta de crédito grande?
Buenos días, ¿cuánto cuesta este libro viejo?
Esta cámara cuesta 55 euros.
Perdone, ¿dónde está el jardín?
La profesora lo trajo esta mañana.
La semana pasada el estudiante vendió nuestra botella.
Anoche Sofía encontró un regalo moderno.
Queremos reservar una habitación grande con ducha para dos noches.
El tren a Londres sale el jueves a las ocho.
El conductor no encontró mi mesa.
Perdone, ¿dónde está el mercado?
Ayer el camarero encontró nuestro coche.
La profesora encontró un cuaderno viejo en la plaza nueva.
Me gustaría reservar una habitación doble con balcón para dos noches.
¿Dónde usó Elena esta toalla cara?
Mi botella cara cuesta 95 euros.
¿Quién vio el coche blanco de Pedro?
Mi abrigo nuevo cuesta 10 euros.
Quiero reservar una habitación barata con ducha para tres noches.
El conductor no compró un espejo pequeño.
¿Puede traer mi billete de tren, por favor?
¿Hay una parada de autobús barata cerca de la cocina grande?
Hola, ¿cuánto cuesta nuestra lámpara blanca?
Anoche el camarero vio esta camisa.
Carlos lo perdió ayer.
El mapa de Jorge está en la estación grande.
¿Puede llevar un vestido moderno, por favor?
Quiero reservar una habitación grande con balcón para cuatro noches.
A Jorge le gusta nuestro saco de dormir.
Hola, ¿cuánto cuesta mi coche?
Luis no trajo mi cuaderno.
¿Dónde usó Carlos el coche rojo?
Perdone, ¿cuánto cuesta una llave?
Si Elena va a Madrid, quiero perder un mapa verde.
A Ana le gusta el teléfono nuevo.
Quiero usar este coche moderno el martes.
¿Hay un aeropuerto caro cerca de la parada de autobús?
Mi bicicleta cuesta 30 euros.
¿Hay una plaza cerca de la parada de autobús?
A Marta le gusta esta camisa roja.
¿Hay un hotel cerca de la biblioteca grande?
Queremos usar nuestro vestido negro el domingo.
¿Dónde vendió el camarero este abrigo bonito?
La toalla verde cuesta 20 euros.
Sofía compró una silla grande en el hotel.
El camarero no vio la maleta gris.
¿Hay una biblioteca cerca de la cocina nueva?
La niña llevó este regalo blanco en la estación nueva.
El cocinero compró el libro en el jardín viejo.
A Pedro le gusta esta camisa grande.
¿Hay un museo caro cerca de la playa?
Necesito llevar la lámpara grande el sábado.
El camarero trajo la chaqueta en la plaza.
Elena lo usó ayer.
El camarero lo encontró esta mañana.
Quiero comprar una tarjeta de crédito negra el lunes.
El estudiante lo perdió esta mañana.
¿Quién vio el espejo de Sofía?
¿Dónde llevó Elena el regalo moderno?
¿Quién llevó el cuaderno de Sofía?
Si Jorge va a Madrid, quiero perder mi teléfono negro.
El tren a Madrid sale el jueves a las cuatro.
El estudiante no perdió la bicicleta.
Buenas tardes, ¿cuánto cuesta nuestra silla?
A Jorge le gusta la botella pequeña.
El conductor compró el espejo moderno en la playa vieja.
Esta mañana Jorge perdió este sombrero viejo.
¿Puede perder la mochila, por favor?
El coche verde de Elena está en la biblioteca.
La vecina vio esta maleta vieja en el parque pequeño.
¿Hay una plaza pequeña cerca del hotel?
Necesito llevar mi regalo azul el viernes.
La vecina lo usó ayer.
El sombrero blanco de Pedro está en la estación nueva.
El teléfono azul de Marta está en el jardín grande.
El niño encontró la cámara en la plaza grande.
¿Hay una playa cara cerca de la biblioteca grande?
La semana pasada la profesora vio nuestra llave.
La semana pasada Jorge vendió esta mochila azul.
Pedro encontró un coche en la estación pequeña.
Buenas tardes, ¿cuánto cuesta un vestido viejo?
¿Hay un hotel grande cerca del aeropuerto?
El camarero vio este coche en el restaurante grande.
Anoche la doctora compró nuestro saco de dormir gris.
La semana pasada Luis compró el billete de tren grande.
La vecina lo perdió anoche.
La camisa bonita cuesta 35 euros.
Esta mañana la niña perdió mi mapa pequeño.
El estudiante vendió nuestro sombrero en el aeropuerto.
Lucía lo perdió anoche.
Si Ana va a Roma, me gustaría ver este coche.
¿Hay una cocina cerca de la parada de autobús pequeña?
La botella barata cuesta 80 euros.
¿Hay un parque cerca del jardín?
La tarjeta de crédito azul de Pedro está en la estación nueva.
¿Dónde encontró Luis un teléfono?
A Pablo le gusta mi espejo negro.
A Luis le gusta esta tarjeta de crédito grande.
Mi llave roja cuesta 65 euros.
El tren a Madrid sale el sábado a las diez.
Hola, ¿cuánto cuesta una maleta grande?
¿Tienen una habitación individual con vistas al mar para el miércoles?
A Elena le gusta esta mochila.
Si Lucía va a Lisboa, queremos vender mi regalo.
El tren a Lisboa sale el sábado a las ocho.
¿Dónde compró Pablo este vestido rojo?
El cocinero lo compró ayer.
La chaqueta azul de Pedro está en la parada de autobús vieja.
El tren a Roma sale el miércoles a las ocho.
Quiero reservar una habitación tranquila con balcón para siete noches.
Hola, ¿cuánto cuesta esta tarjeta de crédito barata?
¿Hay una biblioteca barata cerca de la farmacia pequeña?
A Ana le gusta nuestra tarjeta de crédito.
¿Dónde llevó Marta mi cuaderno?
El conductor lo perdió ayer.
La cámara blanca de Jorge está en la biblioteca.
Anoche la profesora perdió el regalo.
¿Puede ver esta chaqueta pequeña, por favor?
Si Pedro va a Madrid, me gustaría encontrar la llave vieja.
La vecina lo trajo anoche.
Pedro lo perdió ayer.
Este libro cuesta 60 euros.
¿Hay una cocina cerca del museo?
Buenos días, ¿dónde está el mercado viejo?
La camisa de Sofía está en la farmacia nueva.
La silla negra de Elena está en la cocina.
Si Pablo va a Lisboa, me gustaría encontrar un billete de tren nuevo.
Necesito usar el cuaderno azul el martes.
Mi mochila cuesta 15 euros.
La tarjeta de crédito negra de Luis está en el mercado grande.
Si Jorge va a Sevilla, me gustaría ver nuestro abrigo verde.
A Sofía le gusta mi bicicleta.
A Marta le gusta la mesa moderna.
¿Puede usar esta bicicleta, por favor?
Buenos días, ¿cuánto cuesta este libro bonito?
Buenos días, ¿dónde está la playa nueva?
Si Luis va a Sevilla, quiero encontrar el vestido rojo.
La vecina lo vendió ayer.
Quiero perder la taza de té el miércoles.
El abrigo cuesta 40 euros.
Anoche el conductor usó mi camisa roja.
Sofía vio mi tarjeta de crédito en la playa.
La semana pasada Sofía compró nuestra botella azul.
A Jorge le gusta un mapa.
La bicicleta azul de Pablo está en el restaurante pequeño.
Me gustaría encontrar este teléfono el sábado.
La toalla de Jorge está en el restaurante nuevo.
Buenos días, ¿cuánto cuesta mi sombrero azul?
El tren a Sevilla sale el sábado a las cuatro.
Lucía lo trajo anoche.
¿Puede traer nuestra tarjeta de crédito roja, por favor?
El tren a Nueva York sale el martes a las diez.
¿Dónde encontró Jorge mi coche nuevo?
¿Hay una estación cara cerca de la plaza grande?
Buenas tardes, ¿dónde está el hotel?
Perdone, ¿cuánto cuesta un sombrero rojo?
El tren a Sevilla sale el domingo a las seis.
El cocinero no perdió esta cámara vieja.
La lámpara blanca de Sofía está en la farmacia nueva.
¿Dónde compró Pablo una mochila nueva?
La silla verde cuesta 75 euros.
¿Dónde perdió el niño una mesa moderna?
Sofía compró el abrigo en la cocina grande.
¿Quién vendió la botella azul de Lucía?
¿Hay un mercado cerca del parque nuevo?
¿Dónde usó el camarero este abrigo caro?
Si Ana va a Sevilla, quiero vender el coche nuevo.
Necesito reservar una habitación barata con vistas al mar para tres noches.
¿Dónde compró la niña nuestro abrigo rojo?
¿Dónde vio Lucía nuestro vestido rojo?
¿Dónde trajo la profesora una taza de té?
